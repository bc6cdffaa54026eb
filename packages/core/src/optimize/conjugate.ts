import type { MatrixAction } from "../linalg/krylov.ts";
import { axpy, dot, scaleVector } from "../linalg/vector.ts";
import { descend, firstGuess, lineSearch } from "./descent.ts";
import { type Bounds, type MinimiseOptions, type Minimum, type Objective, withoutEntries } from "./objective.ts";

export interface ProjectedCgOptions extends MinimiseOptions {
  readonly bounds?: Bounds;
  /** Turns partial derivatives into the gradient in another inner product, such as G ↦ (K + M)⁻¹G for H¹. */
  readonly riesz?: MatrixAction;
  /** The default is Polak and Ribière's, cut off at 0, which restarts by itself. */
  readonly formula?: "polak-ribiere" | "fletcher-reeves";
}

/**
 * Nonlinear conjugate gradients in a box: d ← −g + β·d with g the Riesz image of the derivative G, then
 * x ← clip(x + s·d). It restarts when d fails to descend. The default cap is 500 steps.
 */
export function projectedCg(objective: Objective, start: ArrayLike<number>, options: ProjectedCgOptions = {}): Minimum {
  const { riesz, formula = "polak-ribiere", maxIterations = 500 } = options;
  let last: { gradient: Float64Array; energy: number; direction: Float64Array } | undefined;
  return descend(objective, start, { ...options, maxIterations }, (position) => {
    const { gradient, active } = position;
    const smoothed = gradient.slice();
    riesz?.(gradient, smoothed);
    const energy = dot(gradient, withoutEntries(smoothed, active));
    const steepest = scaleVector(-1, smoothed);
    const search = (direction: Float64Array): ReturnType<typeof lineSearch> => {
      last = { gradient, energy, direction };
      return lineSearch(position, direction, firstGuess(position, direction));
    };
    if (last) {
      const overlap = formula === "polak-ribiere" ? dot(last.gradient, steepest) : 0;
      const beta = Math.max(0, (energy + overlap) / last.energy);
      const direction = withoutEntries(axpy(beta, last.direction, steepest.slice()), active);
      const step = dot(gradient, direction) < 0 ? search(direction) : "stalled";
      if (typeof step !== "string") return step;
    }
    return search(steepest);
  });
}
