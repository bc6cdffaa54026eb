import type { Factorisation } from "./solver.ts";
import type { SparseMatrix } from "./sparse.ts";

/** The error that refinement may leave, relative to the largest entry: about that of a fresh factorisation. */
const TOLERANCE = 1e-13;
/** An old factor is of no use where a sweep leaves more than this share of the error. */
export const SLOWEST = 0.3;

function writeResidual(matrix: SparseMatrix, b: Float64Array, x: Float64Array, out: Float64Array): void {
  const { rows, rowStart, column, values } = matrix;
  for (let i = 0, k = 0; i < rows; i++) {
    let sum = b[i];
    for (const end = rowStart[i + 1]; k < end; k++) sum -= values[k] * x[column[k]];
    out[i] = sum;
  }
}

/** x += correction. Returns the size of the correction relative to the new x, or NaN. */
function correct(x: Float64Array, correction: Float64Array): number {
  let change = 0;
  let size = 0;
  let total = 0;
  for (let i = 0; i < x.length; i++) {
    const value = x[i] + correction[i];
    x[i] = value;
    total += value;
    if (Math.abs(correction[i]) > change) change = Math.abs(correction[i]);
    if (Math.abs(value) > size) size = Math.abs(value);
  }
  return Number.isFinite(total) ? change && change / size : Number.NaN;
}

/** Iterative refinement of x with the factor of a nearby matrix. Returns the sweeps, or 0 if `most` would not do. */
export function refine(
  matrix: SparseMatrix,
  old: Factorisation,
  b: Float64Array,
  x: Float64Array,
  work: Float64Array,
  most: number,
): number {
  for (let sweep = 1, previous = 0; ; sweep++) {
    writeResidual(matrix, b, x, work);
    old.solve(work, work);
    const change = correct(x, work);
    if (change <= TOLERANCE) return sweep;
    if (sweep > 1) {
      const ratio = change / previous;
      if (ratio < SLOWEST && 2 * change * ratio <= TOLERANCE) return sweep;
      if (!(ratio < SLOWEST && sweep < most && change * ratio ** (most - sweep) <= TOLERANCE)) return 0;
    }
    previous = change;
  }
}
