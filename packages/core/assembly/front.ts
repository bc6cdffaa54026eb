// A front is the dense matrix of one supernode: its pivots, then the later unknowns that they touch, both padded to
// multiples of 4. It is held as two upper triangles whose rows are `stride` bytes apart: `upper`, and `lower` for the
// transpose of the lower one. For a symmetric matrix the two are the same address.
import { indexed, subtractProduct } from "./simd";

/** The pivots that update the rest of a front together: few enough that their rows stay in cache. */
const PANEL: usize = 48;

export function clearFront(front: usize, stride: usize, size: usize): void {
  const zero = f64x2.splat(0);
  for (let i: usize = 0; i < size; i++) {
    const row = front + i * stride;
    for (let at = row + 8 * (i & ~3); at < row + 8 * size; at += 32) {
      v128.store(at, zero);
      v128.store(at, zero, 16);
    }
  }
}

/** Packs the triangle of `size` rows at `corner` into `update`, row after row. It may write one number too many. */
export function saveUpdate(update: usize, corner: usize, stride: usize, size: usize): void {
  for (let left: usize = 8 * size; left > 0; left -= 8) {
    for (let at: usize = 0; at < left; at += 16) v128.store(update + at, v128.load(corner + at));
    update += left;
    corner += stride + 8;
  }
}

/** Adds a child's packed triangle, whose row i is the front's row places[i]. */
export function addUpdate(front: usize, stride: usize, update: usize, places: usize, size: usize): void {
  const end = places + 4 * size;
  for (let i = places; i < end; i += 4) {
    const row = front + stride * <usize>load<i32>(i);
    for (let j = i; j < end; j += 4, update += 8) {
      const at = indexed(row, j);
      store<f64>(at, load<f64>(at) + load<f64>(update));
    }
  }
}

/** C −= Aᵀ·B, where C is 4 rows of `width` bytes, and A and B have `depth` ≥ 1 rows. */
function subtractStrip(c: usize, a: usize, b: usize, stride: usize, depth: usize, width: usize): void {
  const end = a + depth * stride;
  for (const last = c + width; c < last; c += 32, b += 32) {
    let s0 = v128.load(c);
    let s1 = v128.load(c, 16);
    let s2 = v128.load(c + stride);
    let s3 = v128.load(c + stride, 16);
    let s4 = v128.load(c + 2 * stride);
    let s5 = v128.load(c + 2 * stride, 16);
    let s6 = v128.load(c + 3 * stride);
    let s7 = v128.load(c + 3 * stride, 16);
    let left = a;
    let right = b;
    do {
      const low = v128.load(right);
      const high = v128.load(right, 16);
      let factor = v128.load64_splat(left);
      s0 = subtractProduct(s0, factor, low);
      s1 = subtractProduct(s1, factor, high);
      factor = v128.load64_splat(left, 8);
      s2 = subtractProduct(s2, factor, low);
      s3 = subtractProduct(s3, factor, high);
      factor = v128.load64_splat(left, 16);
      s4 = subtractProduct(s4, factor, low);
      s5 = subtractProduct(s5, factor, high);
      factor = v128.load64_splat(left, 24);
      s6 = subtractProduct(s6, factor, low);
      s7 = subtractProduct(s7, factor, high);
      left += stride;
      right += stride;
    } while (left < end);
    v128.store(c, s0);
    v128.store(c, s1, 16);
    v128.store(c + stride, s2);
    v128.store(c + stride, s3, 16);
    v128.store(c + 2 * stride, s4);
    v128.store(c + 2 * stride, s5, 16);
    v128.store(c + 3 * stride, s6);
    v128.store(c + 3 * stride, s7, 16);
  }
}

/** Applies the finished rows from ≤ k < to to the four rows from `row` on. */
function updateRows(upper: usize, lower: usize, stride: usize, size: usize, row: usize, from: usize, to: usize): void {
  const target = row * (stride + 8);
  const source = from * stride + 8 * row;
  const width: usize = 8 * (size - row);
  subtractStrip(upper + target, lower + source, upper + source, stride, to - from, width);
  if (lower !== upper) subtractStrip(lower + target, upper + source, lower + source, stride, to - from, width);
}

/**
 * Factors a 4 × 4 block in place. Each pivot d is split as ±√|d|·√|d| between the triangles, and the diagonals take the
 * reciprocals. False if a pivot is not above its floor: in size, or for a symmetric matrix in value.
 */
function factorBlock(upper: usize, lower: usize, stride: usize, floors: usize): bool {
  for (let k: usize = 0; k < 4; k++) {
    const u = upper + k * stride;
    const l = lower + k * stride;
    const pivot = load<f64>(u + 8 * k);
    const size = lower === upper ? pivot : abs(pivot);
    if (!(size > load<f64>(floors + 8 * k) && size < Infinity)) return false;
    const scale = 1 / sqrt(size);
    const signed = copysign(scale, pivot);
    store<f64>(u + 8 * k, signed);
    store<f64>(l + 8 * k, scale);
    for (let j: usize = 8 * k + 8; j < 32; j += 8) {
      store<f64>(u + j, scale * load<f64>(u + j));
      if (lower !== upper) store<f64>(l + j, signed * load<f64>(l + j));
    }
    for (let i = k + 1; i < 4; i++) {
      for (let j: usize = 8 * i; j < 32; j += 8) {
        const at = i * stride + j;
        store<f64>(upper + at, load<f64>(upper + at) - load<f64>(l + 8 * i) * load<f64>(u + j));
        if (lower !== upper) store<f64>(lower + at, load<f64>(lower + at) - load<f64>(u + 8 * i) * load<f64>(l + j));
      }
    }
  }
  return true;
}

/**
 * Finishes the four rows at `own`, of `width` bytes, with the factored block at `other`, and packs them into `out`: the
 * ten numbers of their triangle, then two columns of each row in turn. A substitution reads that as one stream.
 */
function finishRows(own: usize, other: usize, stride: usize, width: usize, out: usize): void {
  for (let i: usize = 0; i < 4; i++) {
    for (let j = i; j < 4; j++, out += 8) store<f64>(out, load<f64>(own + i * stride + 8 * j));
  }
  const second = other + stride;
  const third = second + stride;
  const fourth = third + stride;
  for (let at = own + 32; at < own + width; at += 16, out += 64) {
    const x0 = f64x2.mul(v128.load(at), v128.load64_splat(other));
    let x1 = subtractProduct(v128.load(at + stride), x0, v128.load64_splat(other, 8));
    let x2 = subtractProduct(v128.load(at + 2 * stride), x0, v128.load64_splat(other, 16));
    let x3 = subtractProduct(v128.load(at + 3 * stride), x0, v128.load64_splat(other, 24));
    x1 = f64x2.mul(x1, v128.load64_splat(second, 8));
    x2 = f64x2.mul(subtractProduct(x2, x1, v128.load64_splat(second, 16)), v128.load64_splat(third, 16));
    x3 = subtractProduct(x3, x1, v128.load64_splat(second, 24));
    x3 = f64x2.mul(subtractProduct(x3, x2, v128.load64_splat(third, 24)), v128.load64_splat(fourth, 24));
    v128.store(at, x0);
    v128.store(at + stride, x1);
    v128.store(at + 2 * stride, x2);
    v128.store(at + 3 * stride, x3);
    v128.store(out, x0);
    v128.store(out, x1, 16);
    v128.store(out, x2, 32);
    v128.store(out, x3, 48);
  }
}

/**
 * Eliminates the pivots of a front without row swaps, packs their rows into the two factors, and leaves the Schur
 * complement in place. Only `used` of its `size` columns, an even number, can differ from 0. False on a bad pivot.
 */
export function eliminate(
  upper: usize,
  lower: usize,
  stride: usize,
  pivots: usize,
  used: usize,
  size: usize,
  floors: usize,
  upperFactor: usize,
  lowerFactor: usize,
): bool {
  let packed: usize = 0;
  for (let from: usize = 0; from < pivots; from += PANEL) {
    const to = min(pivots, from + PANEL);
    for (let row = from; row < to; row += 4) {
      const corner = row * (stride + 8);
      const width: usize = 8 * (used - row);
      if (row > from) updateRows(upper, lower, stride, size, row, from, row);
      if (!factorBlock(upper + corner, lower + corner, stride, floors + 8 * row)) return false;
      finishRows(upper + corner, lower + corner, stride, width, upperFactor + packed);
      if (lower !== upper) finishRows(lower + corner, upper + corner, stride, width, lowerFactor + packed);
      packed += 4 * width - 48;
    }
    for (let row = to; row < size; row += 4) updateRows(upper, lower, stride, size, row, from, to);
  }
  return true;
}
