import { findScheme, gradedTimes } from "subdiff/schemes";

/** The weights of the increments 1..n in step n, at the places 1..n. */
export function weightRow(scheme: string, times: Float64Array, n: number, alpha: number): Float64Array {
  const row = new Float64Array(n + 1);
  const { weights } = findScheme(scheme);
  if (!weights) throw new Error(`The scheme ${scheme} has no weights.`);
  weights(times, n, alpha, row);
  return row;
}

/** The rows of the steps 0..count at unit steps, for a scheme whose weights depend on the lag alone. They share their memory. */
export function uniformRows(scheme: string, alpha: number, count: number): Float64Array[] {
  const last = weightRow(scheme, gradedTimes(count, count), count, alpha);
  return Array.from(last, (_, n) => last.subarray(count - n));
}

/** The weights of the increments at unit steps, from the newest back. */
export function lagWeights(scheme: string, alpha: number, count: number): Float64Array {
  return weightRow(scheme, gradedTimes(count, count), count, alpha).subarray(1).reverse();
}

/** The weights of the levels in the same order, which are the differences of those. */
export function levelWeights(scheme: string, alpha: number, count: number): number[] {
  return [...lagWeights(scheme, alpha, count)].map((weight, lag, all) => weight - (all[lag - 1] ?? 0));
}
