// AssemblyScript: the most that WebAssembly's 128-bit SIMD gets out of one core.

/** Six chains of products and six of sums, which wait for nothing else: 24 operations a round. */
export function arithmetic(rounds: i32, factor: f64): f64 {
  const x = f64x2.splat(factor);
  let p0 = f64x2.splat(1);
  let p1 = f64x2.splat(2);
  let p2 = f64x2.splat(3);
  let p3 = f64x2.splat(4);
  let p4 = f64x2.splat(5);
  let p5 = f64x2.splat(6);
  let s0 = p0;
  let s1 = p1;
  let s2 = p2;
  let s3 = p3;
  let s4 = p4;
  let s5 = p5;
  for (let round = 0; round < rounds; round++) {
    p0 = f64x2.mul(p0, x);
    s0 = f64x2.add(s0, x);
    p1 = f64x2.mul(p1, x);
    s1 = f64x2.add(s1, x);
    p2 = f64x2.mul(p2, x);
    s2 = f64x2.add(s2, x);
    p3 = f64x2.mul(p3, x);
    s3 = f64x2.add(s3, x);
    p4 = f64x2.mul(p4, x);
    s4 = f64x2.add(s4, x);
    p5 = f64x2.mul(p5, x);
    s5 = f64x2.add(s5, x);
  }
  const products = f64x2.add(f64x2.add(f64x2.add(p0, p1), f64x2.add(p2, p3)), f64x2.add(p4, p5));
  const sums = f64x2.add(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)), f64x2.add(s4, s5));
  return f64x2.extract_lane(f64x2.add(products, sums), 0);
}

function cacheLine(at: usize): v128 {
  return v128.or(v128.or(v128.load(at), v128.load(at, 16)), v128.or(v128.load(at, 32), v128.load(at, 48)));
}

/** Reads the first `bytes` of the memory forwards and then backwards, as a substitution reads a factor. */
export function stream(bytes: usize): i32 {
  let bits = i32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 64) bits = v128.or(bits, cacheLine(at));
  for (let at = bytes & ~63; at > 0; at -= 64) bits = v128.xor(bits, cacheLine(at - 64));
  return i32x4.extract_lane(bits, 0);
}
