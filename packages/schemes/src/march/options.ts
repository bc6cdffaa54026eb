import type { Derivative } from "../derivative/operation.ts";
import type { MemoryMethod } from "../history/memory.ts";
import type { TimeFunction } from "../problem.ts";
import type { Projection, Space, TimeMatrix } from "../space/space.ts";
import type { Scheme } from "../time/scheme.ts";
import type { TimeMesh } from "../time/time-mesh.ts";

/**
 * The state that a term sees: the last level, the line through the last two, or the unknown state itself, by one
 * linearisation about the last level or by iteration. For a kernel, "lagged" is IMEX-1 and "extrapolated" IMEX-2.
 */
export const TREATMENTS = {
  nonlinear: ["lagged", "extrapolated", "linearised", "iterated"],
  diffusion: ["lagged", "extrapolated", "iterated"],
  kernel: ["lagged", "extrapolated", "implicit"],
} as const;

/** Each default keeps the order of the scheme. `diffusion` concerns one that depends on u. */
export type Treatments = { readonly [Term in keyof typeof TREATMENTS]?: (typeof TREATMENTS)[Term][number] };

/** What decides the order in time. */
export interface MethodOptions extends Treatments {
  /** The default is l1 for α < 1, crank-nicolson for α = 1 and wave-l1 above. */
  readonly scheme?: string | Scheme;
  /** The r of tₙ = T·(n/N)^r. The default is 1; see `optimalGrading`. */
  readonly grading?: number;
  /** A mesh that is random, graded towards a later time, or given by points or a formula. */
  readonly timeMesh?: TimeMesh;
  /** The power of t that l1-corrected is exact on. The default is α(0). */
  readonly exponent?: number;
}

/** Whether these options ask for equal steps. */
export const asksUniform = ({ grading = 1, timeMesh }: MethodOptions): boolean => grading === 1 && !timeMesh;

/** Sees each level n = 0..N as it passes. `u` is overwritten by the next step and must not be changed. */
export type Observer = (u: Float64Array, t: number, n: number) => void;

export interface MarchOptions extends MethodOptions {
  /** The default is 64. */
  readonly steps?: number;
  /** A mesh of one's own, from 0 to the final time, in place of `steps` and `grading`. */
  readonly times?: ArrayLike<number>;
  readonly memory?: MemoryMethod;
  /** False lets a conditionally stable scheme or treatment run past its limit. */
  readonly stabilityGuard?: boolean;
  /** Of an iteration within a step, relative to the size of the state. The default is 1e-13. */
  readonly tolerance?: number;
  readonly observe?: Observer;
}

export interface SpaceOptions {
  /** The default is p1, and fd for a fractional operator in space. */
  readonly space?: string | Space;
  /** A side, or one number a side. The default is 32, and 8 in three dimensions. On a `geometry` it is the level, by default 1. */
  readonly cells?: number | readonly number[];
}

export interface SolveOptions extends MarchOptions, SpaceOptions {
  /** How the initial state, velocity and history enter the space. The default is "interpolate". */
  readonly start?: Projection;
  /** With "auto", the default, a large linear problem marches in a reduced space where that is cheaper and meets its bound. */
  readonly reduce?: "auto" | "off";
  /**
   * The error that a reduced march may leave in level n, as a share of u. Without this option it is 1e-10 for the final
   * state and for every level that `observe` sees. A level for which it gives undefined may go unobserved.
   */
  readonly accuracy?: (n: number, steps: number) => number | undefined;
  /** The contour method, which has no steps to observe, calls this before each system that it solves. */
  onNode?(): void;
}

/** The reduced space that a march was made in. */
export interface Reduction {
  readonly vectors: number;
  /** On the distance to the full march, rounding apart, as a share of u in the L² norm. */
  readonly bound: number;
}

/** One operator in time on the entries of the state from `from` up to `to`. */
export interface TimePart {
  readonly derivative: Derivative;
  readonly from: number;
  readonly to: number;
  /** The default is the mass matrix, and the part then covers the whole state. */
  readonly matrix?: TimeMatrix;
  /** The ranges of rows in which it is the highest derivative. */
  readonly leads: readonly (readonly [from: number, to: number])[];
}

/** What a problem adds to its `Discretisation`, with vectors over all nodes. The initial data default to 0. */
export interface Evolution {
  readonly time: number;
  readonly alpha?: number | TimeFunction;
  /** For a system, the least order of an unknown. It decides which steps an explicit scheme can take. */
  readonly leastAlpha?: number;
  readonly initial?: Float64Array;
  readonly velocity?: Float64Array;
  readonly delay?: number;
  /** The state at a time t < 0, with `delay`. */
  readonly history?: (t: number) => Float64Array;
  /** Set by `solve` in place of `delay`. */
  readonly delays?: readonly (number | TimeFunction)[];
  /** Set by `solve`: the operators in time, highest first, in place of the one Caputo derivative. `alpha` is their highest order. */
  readonly parts?: readonly TimePart[];
  /** Set by `solve` where a nonlinear term must not be linearised about the last level by default. */
  readonly iterates?: boolean;
  /** Set by `solve` where a row has no derivative of its own unknown in time. */
  readonly isAlgebraic?: boolean;
}

/** What a march chose. Only the treatments of terms that the problem has are named. */
export interface MarchSettings extends Treatments {
  readonly scheme: string;
  readonly steps: number;
  /** Missing for a mesh of the caller's own. */
  readonly grading?: number;
  /** The name of the option `timeMesh`, where that was given. */
  readonly timeMesh?: string;
}

/** A computed state at one time, from any method. */
export interface Solution {
  readonly dimension: number;
  /** `dimension` coordinates a node. */
  readonly nodes: Float64Array;
  /** One a node, boundary nodes included. */
  readonly values: Float64Array;
  readonly time: number;
}

/** How a steady solution was found. */
export interface SteadyReport {
  /** The corrections that were made. */
  readonly iterations: number;
  /**
   * Present where the equation fixes u only up to a constant. u then has the mean of the initial guess, and `imbalance`
   * is the share of the source and the fluxes that did not cancel, and was spread evenly over the domain.
   */
  readonly floating?: { readonly mean: number; readonly imbalance: number };
}

export interface MarchedSolution extends Solution {
  readonly settings: MarchSettings;
  /** Present for a steady problem, whose settings are the scheme "none" and 0 steps. */
  readonly steady?: SteadyReport;
  /** Present where the march was made in a reduced space, with the times of all its levels. */
  readonly reduced?: Reduction & { readonly times: Float64Array };
}
