import {
  axpy,
  type DenseMatrix,
  denseMultiply,
  dot,
  multiply,
  multiplyTransposed,
  SolveError,
  type SparseMatrix,
  sparseFromTriplets,
} from "subdiff/core";
import { norm1, type PenalisedMinimiser, requireData, requirePositive } from "./penalised.ts";
import { type RowTriangle, rowTriangle } from "./triangle.ts";

const MAX_ITERATIONS = 200;
/** The duality gap at which to stop, as a share of ‖b‖₁. */
const GAP = 1e-14;

/** Factors diag(√weights)·A, taking the rows in the given order. */
function factorWeighted(a: SparseMatrix, order: readonly number[], weights: Float64Array, out: RowTriangle): void {
  const row = new Float64Array(a.columns);
  out.clear();
  for (const i of order) {
    const [first, end, scale] = [a.rowStart[i], a.rowStart[i + 1], Math.sqrt(weights[i])];
    for (let k = first; k < end; k++) row[a.column[k]] = scale * a.values[k];
    out.absorb(row, a.column[first], a.column[end - 1] + 1);
  }
}

/** The longest step, up to 1, that keeps values + step·change ≥ 0. */
function stepToBoundary(values: Float64Array, change: Float64Array): number {
  return values.reduce((step, value, i) => (change[i] < 0 ? Math.min(step, -value / change[i]) : step), 1);
}

/**
 * The minimiser of ‖Ax − b‖₁, by Mehrotra's interior-point method on the linear programme Ax + u − v = b, u, v ≥ 0.
 * The dual has Aᵀd = 0 and |d| ≤ 1. `parts` holds (u, v) and `slacks` holds (1 − d, 1 + d).
 */
function leastDeviations(a: SparseMatrix, b: Float64Array): Float64Array {
  const m = a.rows;
  const order = Array.from(b.keys())
    .filter((i) => a.rowStart[i + 1] > a.rowStart[i])
    .sort((i, j) => a.column[a.rowStart[i]] - a.column[a.rowStart[j]]);
  const triangle = rowTriangle(a.columns);
  const size = norm1(b);
  const x = new Float64Array(a.columns);
  const slacks = new Float64Array(2 * m).fill(1);
  const parts = slacks.map((_, k) => Math.max(k < m ? b[k] : -b[k - m], 0) + size / m);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const gap = dot(parts, slacks);
    if (gap <= GAP * size) return x;
    if (Number.isNaN(gap)) break;
    const weights = b.map((_, i) => 1 / (parts[i] / slacks[i] + parts[m + i] / slacks[m + i]));
    factorWeighted(a, order, weights, triangle);
    const defect = multiply(a, x).map((image, i) => b[i] - image - parts[i] + parts[m + i]);
    /** Newton's step that changes each product parts[k]·slacks[k] by change[k]. */
    const newton = (change: Float64Array): { dx: Float64Array; dParts: Float64Array; dSlacks: Float64Array } => {
      const load = defect.map((value, i) => value - change[i] / slacks[i] + change[m + i] / slacks[m + i]);
      const dx = multiplyTransposed(
        a,
        load.map((value, i) => weights[i] * value + (slacks[m + i] - slacks[i]) / 2),
      );
      triangle.solveNormal(dx);
      const dDual = multiply(a, dx).map((image, i) => weights[i] * (load[i] - image));
      const dSlacks = slacks.map((_, k) => (k < m ? -dDual[k] : dDual[k - m]));
      return { dx, dSlacks, dParts: change.map((value, k) => (value - parts[k] * dSlacks[k]) / slacks[k]) };
    };
    const affine = newton(parts.map((part, k) => -part * slacks[k]));
    const predicted = dot(
      axpy(stepToBoundary(parts, affine.dParts), affine.dParts, parts.slice()),
      axpy(stepToBoundary(slacks, affine.dSlacks), affine.dSlacks, slacks.slice()),
    );
    const centre = ((predicted / gap) ** 3 * gap) / (2 * m);
    const { dx, dParts, dSlacks } = newton(
      parts.map((part, k) => centre - part * slacks[k] - affine.dParts[k] * affine.dSlacks[k]),
    );
    const step = 0.995 * stepToBoundary(parts, dParts);
    axpy(step, dx, x);
    axpy(step, dParts, parts);
    axpy(0.995 * stepToBoundary(slacks, dSlacks), dSlacks, slacks);
  }
  throw new SolveError("The L¹ fit does not converge. Check that the operator does not take constants to 0.");
}

/** φ = Σ|Kx − y| and ψ = Σ|xᵢ₊₁ − xᵢ|, for data with outliers. It is fastest where K is banded. */
export function l1TotalVariation(matrix: DenseMatrix, data: Float64Array): PenalisedMinimiser {
  requireData(matrix.rows, data);
  const { rows, columns } = matrix;
  const places = Array.from(matrix.values.keys()).filter((k) => matrix.values[k] !== 0);
  const jumps = Array.from({ length: columns - 1 }, (_, j) => j);
  const stacked = sparseFromTriplets(
    rows + jumps.length,
    columns,
    [...places.map((k) => Math.floor(k / columns)), ...jumps.flatMap((j) => [rows + j, rows + j])],
    [...places.map((k) => k % columns), ...jumps.flatMap((j) => [j, j + 1])],
    [...places.map((k) => matrix.values[k]), ...jumps.flatMap(() => [-1, 1])],
  );
  const padded = new Float64Array(stacked.rows);
  padded.set(data);
  return (weight) => {
    requirePositive("The weight", weight);
    const values = stacked.values.map((value, k) => (k < places.length ? value : weight * value));
    const solution = leastDeviations({ ...stacked, values }, padded);
    const misfit = norm1(axpy(-1, data, denseMultiply(matrix, solution)));
    const penalty = jumps.reduce((sum, j) => sum + Math.abs(solution[j + 1] - solution[j]), 0);
    // An interior point never reaches 0 exactly, and a rule must see that the solution has become constant.
    return { solution, misfit, penalty: weight * penalty <= GAP * norm1(data) ? 0 : penalty };
  };
}
