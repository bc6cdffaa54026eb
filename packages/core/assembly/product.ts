import { addProduct, blend } from "./simd";

/** Four rows by four columns: eight sums, which with their operands fill the sixteen registers of x86-64. */
function fourRows(c: usize, keep: usize, a: usize, b: usize, stride: usize, depth: i32): void {
  const width = <usize>depth * 8;
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  let s6 = s0;
  let s7 = s0;
  const end = a + width;
  do {
    const low = v128.load(b);
    const high = v128.load(b, 16);
    let factor = v128.load64_splat(a);
    s0 = addProduct(s0, factor, low);
    s1 = addProduct(s1, factor, high);
    factor = v128.load64_splat(a + width);
    s2 = addProduct(s2, factor, low);
    s3 = addProduct(s3, factor, high);
    factor = v128.load64_splat(a + 2 * width);
    s4 = addProduct(s4, factor, low);
    s5 = addProduct(s5, factor, high);
    factor = v128.load64_splat(a + 3 * width);
    s6 = addProduct(s6, factor, low);
    s7 = addProduct(s7, factor, high);
    a += 8;
    b += stride;
  } while (a < end);
  blend(c, v128.load64_splat(keep), s0, s1);
  blend(c + stride, v128.load64_splat(keep, 8), s2, s3);
  blend(c + 2 * stride, v128.load64_splat(keep, 16), s4, s5);
  blend(c + 3 * stride, v128.load64_splat(keep, 24), s6, s7);
}

/** One row by eight columns. */
function oneRow(c: usize, keep: usize, a: usize, b: usize, stride: usize, depth: i32): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  const end = a + <usize>depth * 8;
  do {
    const factor = v128.load64_splat(a);
    s0 = addProduct(s0, factor, v128.load(b));
    s1 = addProduct(s1, factor, v128.load(b, 16));
    s2 = addProduct(s2, factor, v128.load(b, 32));
    s3 = addProduct(s3, factor, v128.load(b, 48));
    a += 8;
    b += stride;
  } while (a < end);
  blend(c, v128.load64_splat(keep), s0, s1);
  blend(c + 32, v128.load64_splat(keep), s2, s3);
}

/** The bytes of each row that are fetched ahead. */
const STRIP: usize = 2048;

/**
 * Reads a word of each cache line in a strip, row after row. The processor sees through that order and fetches ahead,
 * which it cannot for fifty rows at once, and WebAssembly has no instruction to ask for it.
 */
function fetchStrip(first: usize, stride: usize, rows: i32, width: usize): i32 {
  let bits = 0;
  for (let i = 0; i < rows; i++, first += stride)
    for (let at: usize = 0; at < width; at += 64) bits |= load<i32>(first + at);
  return bits;
}

/**
 * C = diag(keep)·C + A·B. A is `rows` × `depth` without gaps, with depth ≥ 1. The rows of B and C are `stride` bytes
 * apart and have `columns` entries, a multiple of 8. The result only keeps the fetches from being optimised away.
 */
export function combineRows(
  c: usize,
  keep: usize,
  a: usize,
  b: usize,
  stride: usize,
  rows: i32,
  depth: i32,
  columns: i32,
): i32 {
  const end = <usize>columns * 8;
  const outgrowsCache = rows > 1 && end * <usize>(rows + depth) > 1 << 20;
  let bits = 0;
  for (let at: usize = 0; at < end; at += 64) {
    if (outgrowsCache && at % STRIP === 0) {
      const width = min(STRIP, end - at);
      bits |= fetchStrip(b + at, stride, depth, width) | fetchStrip(c + at, stride, rows, width);
    }
    let i: usize = 0;
    for (; i + 4 <= <usize>rows; i += 4) {
      const target = c + i * stride + at;
      fourRows(target, keep + 8 * i, a + 8 * i * depth, b + at, stride, depth);
      fourRows(target + 32, keep + 8 * i, a + 8 * i * depth, b + at + 32, stride, depth);
    }
    for (; i < <usize>rows; i++) oneRow(c + i * stride + at, keep + 8 * i, a + 8 * i * depth, b + at, stride, depth);
  }
  return bits;
}

/** out[i] = Σ a[i]·x[i] for from ≤ i < to, multiples of 8, over the pairs of addresses (a, x) from `terms` to `end`. */
export function sumProducts(out: usize, terms: usize, end: usize, from: usize, to: usize): void {
  for (let at: usize = 8 * from; at < 8 * to; at += 64) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let term = terms; term < end; term += 8) {
      const a = load<usize>(term) + at;
      const x = load<usize>(term, 4) + at;
      s0 = addProduct(s0, v128.load(a), v128.load(x));
      s1 = addProduct(s1, v128.load(a, 16), v128.load(x, 16));
      s2 = addProduct(s2, v128.load(a, 32), v128.load(x, 32));
      s3 = addProduct(s3, v128.load(a, 48), v128.load(x, 48));
    }
    v128.store(out + at, s0);
    v128.store(out + at, s1, 16);
    v128.store(out + at, s2, 32);
    v128.store(out + at, s3, 48);
  }
}
