import { usesMultigrid } from "subdiff/core";
import type { Run } from "./runs.ts";

/**
 * Seconds a node and a step in 0, 1, 2 and 3 dimensions: the part that every node costs, and the factor and the power
 * with which the factorisation grows. They are right within a factor of about three on a desktop core.
 */
const RATES = [
  [2e-6, 0, 0],
  [2e-7, 0, 0],
  [5e-7, 1e-8, 0.5],
  [1e-6, 1.5e-9, 1],
];
/** A solve by transforms or multigrid, and one multiplication of a dense factor, as where whole lines are coupled. */
const [ITERATING, ELIMINATING] = [2e-6, 1e-10];
/** What a source adds that needs a quadrature at every point. */
const QUADRATURE = 2e-5;
/** A whole step in a reduced space. Each vector of that space costs about one full step. */
const REDUCED_STEP = 3e-5;

/**
 * The contour method factors about as many complex systems as this many steps factor real ones. Where a factor would be
 * dense, in two or three dimensions, one real factor of the free nodes serves them all.
 */
const STEPS_OF_A_CONTOUR = { sparse: 100, dense: 0.5 };

/** A run that is like another in all but its size. */
export interface Likeness {
  /** The factor on the nodes. */
  readonly growth?: number;
  readonly steps?: number;
  readonly isContour?: boolean;
  /** Whether whole lines of nodes are coupled. On a few cells any space looks so. */
  readonly isDense?: boolean;
}

/** About how long a run takes, or one like it. Unlike a clock, it says the same on every machine and under every load. */
export function estimatedSeconds(
  { space, resolution, solution }: Run,
  hasCostlySource: boolean,
  like: Likeness = {},
): number {
  const { growth = 1, steps = resolution.steps, isContour = false } = like;
  const dimension = resolution.cells.length;
  const [each, factor, power] = RATES[dimension];
  const size = growth * space.size;
  const isDense = like.isDense ?? space.mass.values.length > space.size ** (1 + 1 / dimension);
  const iterates =
    space.nonlocal || (!isContour && !like.isDense && usesMultigrid(growth * space.free.length, dimension));
  const solving = size * (iterates ? ITERATING : isDense ? ELIMINATING * size ** 2 : factor * size ** power);
  const assembling = size * (each + (hasCostlySource ? QUADRATURE : 0));
  if (isContour) {
    const { sparse, dense } = STEPS_OF_A_CONTOUR;
    return sparse * assembling + (isDense && !iterates && dimension > 1 ? dense : sparse) * solving;
  }
  const step = assembling + solving;
  return solution.reduced ? solution.reduced.vectors * step + steps * REDUCED_STEP : steps * step;
}
