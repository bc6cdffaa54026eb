import { InputError, SolveError } from "../errors.ts";
import type { DenseMatrix } from "../linalg/dense.ts";
import type { MatrixAction } from "../linalg/krylov.ts";

/** A functional at one point. What is costly is a method, and stays valid after later evaluations. */
export interface Evaluation {
  /** Infinity or NaN marks a point that a search must back away from. */
  readonly value: number;
  /** The partial derivatives. */
  gradient(): Float64Array;
  /** dᵀHd, for a positive model H of the Hessian. It gives a line search its first step. */
  curvature?(direction: Float64Array): number;
  /** That model, such as JᵀJ + the penalty's Hessian. Gauss–Newton and Levenberg–Marquardt need it. */
  hessian?(): DenseMatrix | MatrixAction;
}

/** It may keep `x`, which no optimiser changes afterwards. */
export type Objective = (x: Float64Array) => Evaluation;

/** A box: one bound for all entries, or one an entry. */
export interface Bounds {
  readonly lower?: number | ArrayLike<number>;
  readonly upper?: number | ArrayLike<number>;
}

export interface Iterate {
  readonly iteration: number;
  readonly x: Float64Array;
  readonly value: number;
  /** The Euclidean length of the step that led here. */
  readonly step: number;
}

export interface MinimiseOptions {
  /** Stop when the gradient, without the entries that press on a bound, has fallen by this factor. Default 1e-8. */
  readonly tolerance?: number;
  /** Stop when a full step is below this share of ‖x‖. The default is 1e-10. */
  readonly stepTolerance?: number;
  readonly maxIterations?: number;
  /** Called after each step. Returning true stops the search. */
  onProgress?(iterate: Iterate): unknown;
}

/**
 * "gradient" and "step": that tolerance was met. "rounding": the decrease still to be had is below the rounding of the
 * value. "stalled": no step lowers the value although the gradient promises it, as happens when the gradient is wrong.
 */
export type StopReason = "gradient" | "step" | "rounding" | "stalled" | "max-iterations" | "callback";

export interface Minimum {
  readonly x: Float64Array;
  readonly value: number;
  readonly iterations: number;
  readonly evaluations: number;
  readonly stopped: StopReason;
  /** Whether it stopped for "gradient", "step" or "rounding". */
  readonly converged: boolean;
}

export interface Box {
  /** Moves x to the nearest point of the box, in place. */
  clip(x: Float64Array): Float64Array;
  /** The entries that lie on a bound and that the gradient presses outwards. */
  active(x: Float64Array, gradient: Float64Array): number[];
}

export function boxOf(size: number, { lower = -Infinity, upper = Infinity }: Bounds = {}): Box {
  const spread = (bound: number | ArrayLike<number>): Float64Array => {
    if (typeof bound === "number") return new Float64Array(size).fill(bound);
    if (bound.length !== size) throw new InputError(`There are ${bound.length} bounds for ${size} unknowns.`);
    return Float64Array.from(bound);
  };
  const [low, high] = [spread(lower), spread(upper)];
  const empty = low.findIndex((bound, i) => !(bound <= high[i]));
  if (empty >= 0) throw new InputError(`The lower bound ${low[empty]} is not below the upper bound ${high[empty]}.`);
  return {
    clip(x: Float64Array): Float64Array {
      for (let i = 0; i < size; i++) x[i] = Math.min(high[i], Math.max(low[i], x[i]));
      return x;
    },
    active(x: Float64Array, gradient: Float64Array): number[] {
      const held: number[] = [];
      for (let i = 0; i < size; i++) {
        if ((x[i] <= low[i] && gradient[i] > 0) || (x[i] >= high[i] && gradient[i] < 0)) held.push(i);
      }
      return held;
    },
  };
}

/** Sets the named entries to 0, in place. */
export function withoutEntries(vector: Float64Array, entries: readonly number[]): Float64Array {
  for (const i of entries) vector[i] = 0;
  return vector;
}

/** The evaluation at a trial point, where a solve that breaks down only rules the point out. */
export function tryEvaluation(objective: Objective, x: Float64Array): Evaluation | undefined {
  try {
    const evaluation = objective(x);
    return Number.isFinite(evaluation.value) ? evaluation : undefined;
  } catch (error) {
    if (error instanceof SolveError) return undefined;
    throw error;
  }
}
