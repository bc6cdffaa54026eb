/** Solves A·x = b for a sequence of matrices A of one sparse pattern, which is analysed once. */
export interface LinearSolver {
  /** Takes the values of the next matrix. Throws a SolveError if it is singular or not finite. */
  update(values: Float64Array): void;
  /** Writes A⁻¹b to `x`, which may be `b`. Allocates nothing. */
  solve(b: Float64Array, x: Float64Array): void;
}
