import { SolveError } from "../errors.ts";

export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** max |xᵢ|; NaN if any entry is. */
export function normMax(x: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) {
    const size = Math.abs(x[i]);
    if (!(size <= largest)) {
      if (Number.isNaN(size)) return size;
      largest = size;
    }
  }
  return largest;
}

/** The Euclidean norm, rescaled where the squares would overflow or underflow. */
export function norm2(x: Float64Array): number {
  const squares = dot(x, x);
  if (squares > 1e-280 && squares < 1e280) return Math.sqrt(squares);
  const scale = normMax(x);
  if (scale === 0 || !Number.isFinite(scale)) return scale;
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += (x[i] / scale) ** 2;
  return scale * Math.sqrt(sum);
}

/** y += a·x. */
export function axpy(a: number, x: Float64Array, y: Float64Array): Float64Array {
  for (let i = 0; i < x.length; i++) y[i] += a * x[i];
  return y;
}

/** out = a·x, in place by default. */
export function scaleVector(a: number, x: Float64Array, out: Float64Array = x): Float64Array {
  for (let i = 0; i < x.length; i++) out[i] = a * x[i];
  return out;
}

export function requireFinite(values: Float64Array, what: string): void {
  const largest = normMax(values);
  if (!Number.isFinite(largest)) throw new SolveError(`${what} has an entry that is not finite (${largest}).`);
}
