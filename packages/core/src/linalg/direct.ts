import { InputError, SolveError } from "../errors.ts";
import { analyse } from "./analysis.ts";
import { bandedCholesky, bandedLu, tridiagonalLu } from "./banded.ts";
import { multifrontal } from "./multifrontal.ts";
import { pivotedLu } from "./pivoted.ts";
import type { Factorisation, LinearSolver, SolverOptions } from "./solver.ts";
import { bandwidth, type SparseMatrix } from "./sparse.ts";
import { requireFinite } from "./vector.ts";

/** A band this narrow, or with this few entries, is quicker than an analysis. */
const NARROW_BAND = 8;
const SMALL_BAND = 6000;
/** The backward error, row by row, that elimination without pivoting may leave. */
const BACKWARD_ERROR = 1e-13;

/** Declines as well where a trial solve shows that the lack of pivoting let the entries grow. */
function probed({ rows, rowStart, column }: SparseMatrix, inner: Factorisation): Factorisation {
  const probe = new Float64Array(rows).map((_, i) => 1.5 + Math.sin(i * i));
  const [b, x] = [new Float64Array(rows), new Float64Array(rows)];
  function factor(values: Float64Array): boolean {
    if (!inner.factor(values)) return false;
    for (let i = 0; i < rows; i++) {
      let sum = 0;
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) sum += values[k] * probe[column[k]];
      b[i] = sum;
    }
    inner.solve(b, x);
    for (let i = 0; i < rows; i++) {
      let residual = b[i];
      let size = 0;
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        residual -= values[k] * x[column[k]];
        size += Math.abs(values[k]) * probe[column[k]];
      }
      if (!(Math.abs(residual) <= BACKWARD_ERROR * size)) return false;
    }
    return true;
  }
  return { ...inner, factor };
}

/** The methods that suit the pattern, the fastest first and the most careful last. */
function candidates(matrix: SparseMatrix, { symmetric, coordinates }: SolverOptions): (() => Factorisation)[] {
  const width = bandwidth(matrix);
  const careful = (): Factorisation => bandedLu(matrix, width);
  if (width <= 1) return [() => tridiagonalLu(matrix), careful];
  if (width <= NARROW_BAND || width * matrix.rows <= SMALL_BAND) {
    return symmetric ? [() => bandedCholesky(matrix, width), careful] : [careful];
  }
  const analysis = analyse(matrix, coordinates);
  const general = [
    () => probed(matrix, multifrontal(matrix, analysis, false)),
    () => pivotedLu(matrix, analysis.order),
  ];
  return symmetric ? [() => multifrontal(matrix, analysis, true), ...general] : general;
}

/** Factors each matrix of one pattern by the first method that accepts it. */
export type Factoriser = (values: Float64Array) => Factorisation;

export function factoriser(matrix: SparseMatrix, options: SolverOptions): Factoriser {
  const { rows, columns } = matrix;
  if (rows !== columns) throw new InputError(`A linear system needs a square matrix, not ${rows} × ${columns}.`);
  const makers = candidates(matrix, options);
  const made: Factorisation[] = [];
  return (values) => {
    for (let k = 0; k < makers.length; k++) {
      made[k] ??= makers[k]();
      if (made[k].factor(values)) return made[k];
      requireFinite(values, "The matrix");
    }
    throw new SolveError(`The ${rows} × ${rows} matrix is singular to working precision.`);
  };
}

/** Factors every matrix anew. */
export function refactoringSolver(factor: Factoriser, first: Factorisation): LinearSolver {
  let current = first;
  return {
    update(values: Float64Array): void {
      current = factor(values);
    },
    solve: (b, x) => current.solve(b, x),
  };
}

/** Factors a square matrix by the fastest method that suits it: banded or sparse, Cholesky or LU. */
export function directSolver(matrix: SparseMatrix, options: SolverOptions = {}): LinearSolver {
  const factor = factoriser(matrix, options);
  return refactoringSolver(factor, factor(matrix.values));
}
