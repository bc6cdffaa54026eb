import { SolveError } from "../errors.ts";
import type { LinearSolver } from "./solver.ts";
import { diagonalPlaces, type SparseMatrix } from "./sparse.ts";
import { requireFinite } from "./vector.ts";

/** ILU(0): elimination that drops all fill. Its `solve` only approximates A⁻¹, and serves as a preconditioner. */
export function incompleteLu(matrix: SparseMatrix): LinearSolver {
  const { rows, rowStart, column } = matrix;
  const diagonal = diagonalPlaces(matrix);
  const factors = new Float64Array(rowStart[rows]);
  const place = new Int32Array(rows).fill(-1);

  function update(values: Float64Array): void {
    requireFinite(values, "The matrix");
    factors.set(values);
    for (let i = 0; i < rows; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) place[column[k]] = k;
      for (let k = rowStart[i]; k < diagonal[i]; k++) {
        const j = column[k];
        factors[k] /= factors[diagonal[j]];
        for (let m = diagonal[j] + 1; m < rowStart[j + 1]; m++) {
          if (place[column[m]] >= 0) factors[place[column[m]]] -= factors[k] * factors[m];
        }
      }
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) place[column[k]] = -1;
      if (!factors[diagonal[i]]) throw new SolveError(`Incomplete LU met a zero pivot in row ${i}.`);
    }
  }

  function solve(b: Float64Array, x: Float64Array): void {
    for (let i = 0; i < rows; i++) {
      let sum = b[i];
      for (let k = rowStart[i]; k < diagonal[i]; k++) sum -= factors[k] * x[column[k]];
      x[i] = sum;
    }
    for (let i = rows - 1; i >= 0; i--) {
      let sum = x[i];
      for (let k = diagonal[i] + 1; k < rowStart[i + 1]; k++) sum -= factors[k] * x[column[k]];
      x[i] = sum / factors[diagonal[i]];
    }
  }

  update(matrix.values);
  return { update, solve };
}
