import { dot, InputError, memoised, normMax, type SparseMatrix } from "subdiff/core";
import { applyStiffness, leadingOrder, type SolveOptions } from "subdiff/schemes";
import { total } from "../../data/sequences.ts";
import type { LoadedProblem } from "../../problem/loaded.ts";
import { type ContourErrors, contourMeter } from "../../runs/contour-errors.ts";
import { estimatedSeconds } from "../../runs/cost.ts";
import { distance, type Gauge, gaugedStates, widestGap } from "../../runs/distance.ts";
import { exactMeter, exactSolutionsOf } from "../../runs/exact.ts";
import type { Resolution } from "../../runs/resolution.ts";
import { createRuns, type Run, type Runs, resolutionKey } from "../../runs/runs.ts";
import { hasCostlySource } from "./direction.ts";

/** The runs of one method on one problem, as one gauge sees them. It asks no more than a user's program can give. */
export interface Laboratory {
  /** Whether `error` gives a number. */
  readonly knowsError: boolean;
  /** Announces runs that are about to be asked for, so that they can be made side by side. */
  prepare?(resolutions: readonly Resolution[]): void;
  /** The greatest value of the solution. Like all that follows, it throws a SolveError if the run breaks down. */
  size(resolution: Resolution): number;
  /** The size of the solution as far as round-off goes: the judge allows for round-off in proportion to it. */
  scale(resolution: Resolution): number;
  /** The distance to the exact solution, if that is known. */
  error(resolution: Resolution): number | undefined;
  distance(coarse: Resolution, fine: Resolution): number;
  /** The errors in time of runs on the same cells, against the contour solution, or what is in the way of that. */
  errorsInTime?(resolutions: readonly Resolution[], isRequired?: boolean): ContourErrors | string;
  /** About how many seconds the runs so far have taken. It does not depend on the order or the threads that made them. */
  work(): number;
  /** How long one run takes by the wall clock, with nothing measured on the way. */
  seconds(resolution: Resolution): number;
}

/** subdiff's own solvers also show their states and their matrices. */
export interface SolverLaboratory extends Laboratory, Runs {
  /**
   * For two runs on the same cells: the share of the steps after which they differ most, and λ·τ^α there, with λ the
   * rate at which the diffusion damps that difference.
   */
  worstStep(coarse: Resolution, fine: Resolution): { readonly share: number; readonly stiffness: number };
}

/** The judge allows for the round-off of any code. That of the time loop is this many times lower. */
const CLEANER = 100;
/**
 * A solve is timed again and again, and the least time counts: at least `FEWEST` times unless it takes `LONG` seconds,
 * and up to `MOST` times while all of them have taken less than `BRIEF`.
 */
const [FEWEST, LONG, MOST, BRIEF] = [3, 0.025, 20, 0.05];

/** The bound of a reduced march in a ladder, the rounding of its basis, and how far above both a measured error must lie. */
const [LADDER_ACCURACY, BASIS_ROUNDING, CLEAR] = [1e-12, 1e-13, 1000];

/** The least error that a run can show. The bound is in L², and the other norms exceed that by at most about the cells a side. */
function floorOf({ solution: { reduced, values }, space, size, resolution }: Run, { at, norm }: Gauge): number {
  if (!reduced) return 0;
  const scale = at === "final" ? normMax(values) : size;
  const unit = space.norm(new Float64Array(space.size).fill(1), norm === "max" ? "max" : "l2");
  const roughness = norm === "l2" ? 1 : Math.max(...resolution.cells);
  return CLEAR * Math.max(reduced.bound * roughness, BASIS_ROUNDING) * scale * unit;
}

export function laboratory(loaded: LoadedProblem, method: SolveOptions, gauge: Gauge): SolverLaboratory {
  const { problem, exact } = loaded;
  const alpha = leadingOrder(problem);
  const accuracy = { final: LADDER_ACCURACY, kept: LADDER_ACCURACY };
  const runs = createRuns(problem, method, { accuracy, ...(gauge.at === "max" && { keeps: (n) => n > 0 }) });
  const timeOf = (resolution: Resolution, n: number): number => runs.run(resolution).times[n];

  /** Measures some runs. Those whose reduced space could have touched a measured value are marched in full first. */
  function unfloored<T>(
    resolutions: readonly Resolution[],
    measure: () => T,
    valueIn: (found: T, k: number) => number | undefined,
  ): T {
    const found = measure();
    const floored = resolutions.filter(
      (resolution, k) => (valueIn(found, k) ?? Infinity) < floorOf(runs.run(resolution), gauge),
    );
    for (const resolution of floored) runs.runInFull(resolution);
    return floored.length > 0 ? measure() : found;
  }

  function error(resolution: Resolution): number | undefined {
    if (!exact) return undefined;
    const run = runs.run(resolution);
    const meter = exactMeter(run.space, exactSolutionsOf(loaded), gauge.norm);
    return gaugedStates(run, gauge).reduce((greatest, u, k, { length }) => {
      const t = timeOf(resolution, resolution.steps - length + k + 1);
      const now = meter(u, t);
      if (!Number.isNaN(now)) return Math.max(greatest, now);
      throw new InputError(`The exact solution is not a number at t = ${t}, or too large to square. Check \`exact\`.`);
    }, 0);
  }

  function worstStep(coarse: Resolution, fine: Resolution): { share: number; stiffness: number } {
    const run = runs.run(coarse);
    const { difference, index } = widestGap(run, runs.run(fine), gauge);
    const [start, end] = [timeOf(coarse, index), timeOf(coarse, index + 1)];
    const form = (matrix: SparseMatrix): number => dot(difference, applyStiffness(matrix, difference));
    const rate = form(run.space.stiffness(end, run.states[index])) / form(run.space.mass);
    const stiffness = rate * (end - start) ** (typeof alpha === "number" ? alpha : alpha(end));
    return { share: (index + 1) / coarse.steps, stiffness };
  }

  function seconds(resolution: Resolution): number {
    const times: number[] = [];
    const isOpen = (): boolean =>
      times.length < FEWEST ? times.every((taken) => taken < LONG) : times.length < MOST && total(times) < BRIEF;
    while (isOpen()) {
      const start = performance.now();
      createRuns(problem, method).run(resolution);
      times.push((performance.now() - start) / 1000);
    }
    return Math.min(...times);
  }

  const work = (): number => runs.made.reduce((sum, run) => sum + estimatedSeconds(run, hasCostlySource(loaded)), 0);
  const byContour = contourMeter(problem, method, gauge);
  const between = memoised(
    ([coarse, fine]: readonly Resolution[]) =>
      unfloored(
        [coarse, fine],
        () => distance(runs.run(coarse), runs.run(fine), gauge),
        (gap) => gap,
      ),
    (pair) => pair.map(resolutionKey).join(" to "),
  );
  return {
    ...runs,
    error: memoised(
      (resolution) =>
        unfloored(
          [resolution],
          () => error(resolution),
          (found) => found,
        ),
      resolutionKey,
    ),
    distance: (...pair) => between(pair),
    errorsInTime: (resolutions, isRequired) =>
      unfloored(
        resolutions,
        () => byContour(resolutions.map(runs.run), isRequired),
        (found, k) => (typeof found === "string" ? undefined : found.errors[k]),
      ),
    worstStep,
    work,
    seconds,
    knowsError: !!exact,
    size: (resolution) => runs.run(resolution).size,
    scale: (resolution) => runs.run(resolution).size / CLEANER,
  };
}
