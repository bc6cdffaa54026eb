import { directSolver } from "./direct.ts";
import type { LinearSolver, SolverOptions } from "./solver.ts";
import type { SparseMatrix } from "./sparse.ts";

/** Like `directSolver`, for values that change at every step. */
export function sequenceSolver(matrix: SparseMatrix, options: SolverOptions = {}): LinearSolver {
  return directSolver(matrix, options);
}
