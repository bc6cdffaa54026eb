/** sum + a·b in both lanes. WebAssembly has no fused form, so every machine rounds alike. */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** Sets the four numbers at `c` to keep·c + (low, high). */
export function blend(c: usize, keep: v128, low: v128, high: v128): void {
  v128.store(c, addProduct(low, keep, v128.load(c)));
  v128.store(c, addProduct(high, keep, v128.load(c, 16)), 16);
}

/** sum − a·b in both lanes. */
export function subtractProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(a, b));
}

/** The address of the number that the integer at `index` points to in `array`. */
export function indexed(array: usize, index: usize): usize {
  return array + 8 * <usize>load<i32>(index);
}
