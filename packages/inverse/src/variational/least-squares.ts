import {
  type DenseMatrix,
  denseMatrix,
  denseMultiply,
  denseRow,
  InputError,
  multiply,
  norm2,
  type SparseMatrix,
} from "subdiff/core";
import { activeSetSolver } from "./active-set.ts";
import { compressedRows } from "./column-qr.ts";
import { halfSquaredDistance, norm1, type PenalisedMinimiser, requireData, requirePositive } from "./penalised.ts";
import { rowTriangle } from "./triangle.ts";

/** φ = ½‖Kx − y‖² and ψ = ½‖Lx‖², over x ≥ 0. K and L must have no common null vector. */
export function nonnegativeTikhonov(matrix: DenseMatrix, data: Float64Array, rough: SparseMatrix): PenalisedMinimiser {
  requireData(matrix.rows, data);
  const n = matrix.columns;
  if (rough.columns !== n) throw new InputError(`The penalty takes ${rough.columns} unknowns, and the operator ${n}.`);
  const fitted = compressedRows(matrix, data);
  const triangle = rowTriangle(n + 1);
  const row = new Float64Array(n + 1);
  const guess = Array.from({ length: n }, (_, j) => j);
  return (weight) => {
    requirePositive("The weight", weight);
    triangle.clear();
    for (let i = 0; i < rough.rows; i++) {
      for (let k = rough.rowStart[i]; k < rough.rowStart[i + 1]; k++) {
        row[rough.column[k]] = Math.sqrt(weight) * rough.values[k];
      }
      triangle.absorb(row, 0, n + 1);
    }
    for (const each of fitted) triangle.absorb(each.slice(), 0, n + 1);
    const { values } = triangle.factor;
    const stacked = denseMatrix(n, n, (i, j) => values[i * (n + 1) + j]);
    const rotated = Float64Array.from(guess, (i) => values[i * (n + 1) + n]);
    const solution = activeSetSolver(stacked, rotated, { nonnegative: true, guess })(new Float64Array(n));
    const misfit = halfSquaredDistance(denseMultiply(matrix, solution), data);
    return { solution, misfit, penalty: norm2(multiply(rough, solution)) ** 2 / 2 };
  };
}

/** φ = ½‖Kx − y‖² and ψ = Σ|xᵢ|: the lasso, whose minimisers are sparse. */
export function sparseTikhonov(matrix: DenseMatrix, data: Float64Array): PenalisedMinimiser {
  requireData(matrix.rows, data);
  const minimise = activeSetSolver(matrix, data);
  return (weight) => {
    requirePositive("The weight", weight);
    const solution = minimise(new Float64Array(matrix.columns).fill(weight));
    return { solution, misfit: halfSquaredDistance(denseMultiply(matrix, solution), data), penalty: norm1(solution) };
  };
}

/** φ = ½‖Kx − y‖² and ψ = Σ|xᵢ₊₁ − xᵢ|: a lasso in the jumps of x, with its first value free. */
export function totalVariationTikhonov(matrix: DenseMatrix, data: Float64Array): PenalisedMinimiser {
  requireData(matrix.rows, data);
  const ofJumps = { ...matrix, values: matrix.values.slice() };
  for (let i = 0; i < matrix.rows; i++) {
    const row = denseRow(ofJumps, i);
    for (let j = row.length - 2; j >= 0; j--) row[j] += row[j + 1];
  }
  const minimise = activeSetSolver(ofJumps, data);
  return (weight) => {
    requirePositive("The weight", weight);
    const solution = minimise(new Float64Array(matrix.columns).fill(weight, 1));
    const penalty = norm1(solution.subarray(1));
    for (let j = 1; j < solution.length; j++) solution[j] += solution[j - 1];
    return { solution, misfit: halfSquaredDistance(denseMultiply(matrix, solution), data), penalty };
  };
}
