// Substitution with a factor as `finishRows` packs it. `shapes` holds two integers a supernode, its pivots and its
// border, and `borders` the unknowns of each border in turn. `work` has room for the largest front.
import { addProduct, indexed, subtractProduct } from "./simd";

/** out[i] = from[places[i]]. */
export function gather(out: usize, from: usize, places: usize, count: usize): void {
  for (const end = out + 8 * count; out < end; out += 8, places += 4) store<f64>(out, load<f64>(indexed(from, places)));
}

function copy(to: usize, from: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 32) {
    v128.store(to + at, v128.load(from + at));
    v128.store(to + at, v128.load(from + at, 16), 16);
  }
}

/** x = L⁻¹·x, over the supernodes from `shapes` to `end`. The unknowns of the first of them are at `own`. */
export function solveForward(
  x: usize,
  own: usize,
  work: usize,
  factor: usize,
  shapes: usize,
  end: usize,
  borders: usize,
): void {
  for (; shapes < end; shapes += 8) {
    const border = work + 8 * <usize>load<i32>(shapes);
    const last = border + 8 * <usize>load<i32>(shapes, 4);
    copy(work, own, border - work);
    for (let at = border; at < last; at += 16) v128.store(at, f64x2.splat(0));
    for (let row = work; row < border; row += 32, own += 32) {
      const x0 = load<f64>(row) * load<f64>(factor);
      const x1 = (load<f64>(row, 8) - x0 * load<f64>(factor, 8)) * load<f64>(factor, 32);
      const x2 = (load<f64>(row, 16) - x0 * load<f64>(factor, 16) - x1 * load<f64>(factor, 40)) * load<f64>(factor, 56);
      const rest = load<f64>(row, 24) - x0 * load<f64>(factor, 24) - x1 * load<f64>(factor, 48);
      const x3 = (rest - x2 * load<f64>(factor, 64)) * load<f64>(factor, 72);
      store<f64>(own, x0);
      store<f64>(own, x1, 8);
      store<f64>(own, x2, 16);
      store<f64>(own, x3, 24);
      factor += 80;
      const s0 = f64x2.splat(x0);
      const s1 = f64x2.splat(x1);
      const s2 = f64x2.splat(x2);
      const s3 = f64x2.splat(x3);
      for (let at = row + 32; at < last; at += 16, factor += 64) {
        const early = addProduct(f64x2.mul(s0, v128.load(factor)), s1, v128.load(factor, 16));
        const late = addProduct(f64x2.mul(s2, v128.load(factor, 32)), s3, v128.load(factor, 48));
        v128.store(at, f64x2.sub(f64x2.sub(v128.load(at), early), late));
      }
    }
    for (let at = border; at < last; at += 8, borders += 4) {
      const target = indexed(x, borders);
      store<f64>(target, load<f64>(target) + load<f64>(at));
    }
  }
}

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** x = U⁻¹·x. It walks everything backwards: `own`, `factor`, `shapes` and `borders` are the ends of their arrays. */
export function solveBackward(
  x: usize,
  own: usize,
  work: usize,
  factor: usize,
  shapes: usize,
  start: usize,
  borders: usize,
): void {
  while (shapes > start) {
    shapes -= 8;
    const border = work + 8 * <usize>load<i32>(shapes);
    const count = <usize>load<i32>(shapes, 4);
    const last = border + 8 * ((count + 1) & ~1);
    borders -= 4 * count;
    store<f64>(border + 8 * count, 0);
    gather(border, x, borders, count);
    for (let row = border - 32; row >= work; row -= 32) {
      let s0 = f64x2.splat(0);
      let s1 = s0;
      let s2 = s0;
      let s3 = s0;
      for (let at = last - 16; at >= row + 32; at -= 16) {
        const known = v128.load(at);
        factor -= 64;
        s0 = subtractProduct(s0, known, v128.load(factor));
        s1 = subtractProduct(s1, known, v128.load(factor, 16));
        s2 = subtractProduct(s2, known, v128.load(factor, 32));
        s3 = subtractProduct(s3, known, v128.load(factor, 48));
      }
      factor -= 80;
      own -= 32;
      const x3 = (load<f64>(own, 24) + total(s3)) * load<f64>(factor, 72);
      const x2 = (load<f64>(own, 16) + total(s2) - x3 * load<f64>(factor, 64)) * load<f64>(factor, 56);
      const second = load<f64>(own, 8) + total(s1) - x3 * load<f64>(factor, 48);
      const x1 = (second - x2 * load<f64>(factor, 40)) * load<f64>(factor, 32);
      const first = load<f64>(own) + total(s0) - x3 * load<f64>(factor, 24) - x2 * load<f64>(factor, 16);
      const low = f64x2((first - x1 * load<f64>(factor, 8)) * load<f64>(factor), x1);
      const high = f64x2(x2, x3);
      v128.store(row, low);
      v128.store(row, high, 16);
      v128.store(own, low);
      v128.store(own, high, 16);
    }
  }
}
