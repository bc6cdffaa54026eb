/** Solves A·x = b for a sequence of matrices A of one sparse pattern, which is analysed once. */
export interface LinearSolver {
  /** Takes the values of the next matrix. Throws a SolveError if it is singular or not finite. */
  update(values: Float64Array): void;
  /** Writes A⁻¹b to `x`, which may be `b`. Allocates nothing. */
  solve(b: Float64Array, x: Float64Array): void;
}

export interface SolverOptions {
  /** A promise that every matrix of the sequence is symmetric. It need not be definite. */
  readonly symmetric?: boolean;
  /** The position of each unknown, the same number of coordinates each. It only helps the ordering. */
  readonly coordinates?: Float64Array;
}

/** A factorisation that may decline a matrix, so that a more careful one can take over. */
export interface Factorisation {
  /** About how many solves cost as much as one factorisation; missing where reusing an old factor cannot pay. */
  readonly solvesPerFactor?: number;
  /** False if a pivot is unusable. */
  factor(values: Float64Array): boolean;
  /** `x` may be `b`. */
  solve(b: Float64Array, x: Float64Array): void;
}

/** A pivot that cancellation has brought below this share of its row's entries is rounding noise. */
export const PIVOT_FLOOR = 16 * Number.EPSILON;
