import { InputError, SolveError } from "../errors.ts";
import { bandedCholesky, bandedLu, tridiagonalLu } from "./banded.ts";
import type { Factorisation, LinearSolver, SolverOptions } from "./solver.ts";
import { bandwidth, type SparseMatrix } from "./sparse.ts";
import { requireFinite } from "./vector.ts";

/** The methods that suit the pattern, the fastest first and the most careful last. */
function candidates(matrix: SparseMatrix, { symmetric }: SolverOptions): (() => Factorisation)[] {
  const width = bandwidth(matrix);
  const careful = (): Factorisation => bandedLu(matrix, width);
  if (width <= 1) return [() => tridiagonalLu(matrix), careful];
  return symmetric ? [() => bandedCholesky(matrix, width), careful] : [careful];
}

/** Factors a square matrix by the fastest method that suits it: banded or sparse, Cholesky or LU. */
export function directSolver(matrix: SparseMatrix, options: SolverOptions = {}): LinearSolver {
  const { rows, columns } = matrix;
  if (rows !== columns) throw new InputError(`A linear system needs a square matrix, not ${rows} × ${columns}.`);
  const makers = candidates(matrix, options);
  const made: Factorisation[] = [];
  let current: Factorisation;
  function update(values: Float64Array): void {
    for (let k = 0; k < makers.length; k++) {
      made[k] ??= makers[k]();
      current = made[k];
      if (current.factor(values)) return;
      requireFinite(values, "The matrix");
    }
    throw new SolveError(`The ${rows} × ${rows} matrix is singular to working precision.`);
  }
  update(matrix.values);
  return { update, solve: (b, x) => current.solve(b, x) };
}
