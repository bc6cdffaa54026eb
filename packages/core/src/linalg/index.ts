export type { LinearSolver } from "./solver.ts";
export { multiply, type SparseMatrix } from "./sparse.ts";
