import { InputError, lagrangeWeights } from "subdiff/core";

/** A step that has been computed, and that may still be rejected. */
export interface TriedStep {
  /** Up to three accepted levels, and last the tried one. The arrays are overwritten later. */
  readonly times: readonly number[];
  readonly levels: readonly Float64Array[];
  /** The greatest |u| over the whole run, as far as it is known. */
  readonly scale: number;
  /**
   * At least 1. Where u speeds up later by itself, an error shifts all that follows in time, and so grows by the ratio
   * of the later speed to the present one. This is that ratio, as far as it is known.
   */
  readonly magnification: number;
  /** The degree of the polynomials in t on which the scheme is exact, but 1 or 2. */
  readonly degree: number;
}

/** Chooses the steps of a march. It knows nothing of the scheme or the equation. */
export interface StepController {
  readonly name: string;
  /** Whether the step is kept, and the factor on its length for the next try or the next step. */
  judge(step: TriedStep): { readonly accept: boolean; readonly factor: number };
}

export const DEFAULT_TOLERANCE = 1e-4;
const SAFETY = 0.85;
/** Below this the steps would follow the rounding of u. */
const LEAST_TOLERANCE = 1e-12;

/** The greatest distance of the last level from the polynomial through the levels before it. */
function surprise(times: readonly number[], levels: readonly Float64Array[]): number {
  const last = levels.length - 1;
  const weights = lagrangeWeights(times.slice(0, last), times[last]);
  let greatest = 0;
  for (let i = 0; i < levels[last].length; i++) {
    let gap = levels[last][i];
    for (let k = 0; k < last; k++) gap -= weights[k] * levels[k][i];
    greatest = Math.max(greatest, Math.abs(gap));
  }
  return greatest;
}

/**
 * Keeps the magnified error of interpolating u within each step below `tolerance`, as a share of the greatest |u|. On equal
 * steps the extrapolation of degree d misses by τ^(d+1)·u^(d+1), and the interpolation by 1/8 or 1/16 of that. After a kink,
 * or from a start t^α, it misses by the whole change, so the steps close in on such a place and grow away from it.
 */
export function interpolationController(tolerance: number = DEFAULT_TOLERANCE): StepController {
  if (!(tolerance >= 1e-10 && tolerance < 1))
    throw new InputError(`The tolerance of adaptive steps lies between 1e-10 and 1, and is not ${tolerance}.`);
  return {
    name: `adaptive:${tolerance}`,
    judge({ times, levels, scale, magnification, degree }) {
      const used = Math.min(degree + 2, levels.length);
      const error = surprise(times.slice(-used), levels.slice(-used)) / 2 ** used;
      const excess = error === 0 ? 0 : error / (Math.max(LEAST_TOLERANCE, tolerance / magnification) * scale);
      return { accept: excess <= 1, factor: SAFETY * excess ** (-1 / (used - 1)) };
    },
  };
}
