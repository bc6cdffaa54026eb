import { InputError, type SparseMatrix } from "subdiff/core";
import type { Discretisation } from "../space/space.ts";
import type { Method } from "./method.ts";
import { spectralBound } from "./stability.ts";

/** The longest stable step for an A, with room for the rounding of a step that is exactly at the limit. */
export function stableStep(space: Discretisation, { scheme, range }: Method): (stiffness: SparseMatrix) => number {
  const bound = spectralBound(space);
  return (stiffness) => ((scheme.stabilityLimit ?? Infinity) / bound(stiffness)) ** (1 / range.least) * (1 + 1e-9);
}

/** The steps that keep the longest one below `step`; on a graded mesh that is less than grading·time/steps. */
export function stepsWithin(step: number, time: number, grading = 1): number {
  return Math.max(1, Math.ceil((grading * time) / step));
}

/** Returns a check that refuses an A for which the mesh's longest step is unstable. */
export function stabilityGuard(
  space: Discretisation,
  method: Method,
  times: Float64Array,
  grading?: number,
): (stiffness: SparseMatrix) => void {
  const longest = times.reduce((most, t, n) => (n > 0 ? Math.max(most, t - times[n - 1]) : 0), 0);
  const limit = stableStep(space, method);
  return (stiffness) => {
    const step = limit(stiffness);
    if (!(longest > step)) return;
    const needed = stepsWithin(step, times[times.length - 1], grading);
    const later = space.varies.time || space.varies.state ? " (more if the coefficients grow later)" : "";
    throw new InputError(
      `The scheme "${method.scheme.name}" is unstable with a step of ${longest.toPrecision(3)}: on this mesh it needs ${step.toPrecision(3)} or less. Use at least ${needed} steps${later}, fewer cells, or an implicit scheme.`,
    );
  };
}
