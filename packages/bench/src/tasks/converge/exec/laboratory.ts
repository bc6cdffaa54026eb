import { InputError, memoised, SolveError } from "subdiff/core";
import { total } from "../../../data/sequences.ts";
import type { LoadedProblem } from "../../../problem/loaded.ts";
import type { Gauge } from "../../../runs/distance.ts";
import { gapBetween } from "../../../runs/method/error.ts";
import { errorsOf, type Sample, sampleNorm, truthsOf } from "../../../runs/method/samples.ts";
import type { Resolution } from "../../../runs/resolution.ts";
import { resolutionKey } from "../../../runs/runs.ts";
import type { Laboratory } from "../laboratory.ts";

/** The runs of a user's solver or program, as `converge` sees them. */

/** What one run gave. */
export interface Reading {
  readonly size: number;
  /** How far its values may be off, by the digits that were written. */
  readonly rounding: number;
  readonly error?: number;
  /** The solution, less the exact one where that is known. A program that prints its error has none. */
  readonly samples?: readonly Sample[];
}

/** A run that has ended, for showing while the others go on. */
export interface FinishedRun {
  readonly resolution: Resolution;
  readonly seconds: number;
  readonly reading: Reading | SolveError;
}

/** Told of each run that has ended, and now and then of how long the present one has lasted. */
export interface RunWatcher {
  finished(run: FinishedRun): void;
  waiting(seconds: number): void;
}

export interface Setup {
  readonly loaded?: LoadedProblem;
  readonly gauge: Gauge;
  /** Whether the program prints its error, and writes no solution. */
  readonly prints: boolean;
  /** Seconds a run. */
  readonly timeout: number;
  /** Present where a run may be stopped for the sake of the budget. */
  readonly budget?: number;
  readonly watcher?: RunWatcher;
}

/** Values that all happen to be short, such as 0.25, still have this many digits. */
const LEAST_DIGITS = 4;
/** The judge takes 1e-9 of the scale for round-off. This makes that three times the rounding of the digits. */
const SCALE_OF_ROUNDING = 3e9;
/** Once the budget is spent, a run that the verdict needs still gets this share of it, or else so many seconds. */
const [LAST_SHARE, LEAST_SECONDS] = [1 / 4, 5];

export const roundingOf = (size: number, digits: number): number =>
  0.5 * 10 ** (Math.floor(Math.log10(size)) + 1 - Math.max(digits, LEAST_DIGITS));

export function readingOf(values: readonly Sample[], digits: number, loaded: LoadedProblem, { norm }: Gauge): Reading {
  const truths = truthsOf(loaded);
  const samples = truths ? errorsOf(values, truths, loaded.problem) : values;
  const size = sampleNorm(values, loaded.problem, "max");
  const error = truths && sampleNorm(samples, loaded.problem, norm);
  if (Number.isNaN(error)) throw new InputError("The exact solution is not a number at some of the program's points.");
  if (error === Infinity) throw new SolveError(`The program's solution grows to ${size.toExponential(1)}.`);
  return { size, samples, error, rounding: roundingOf(size, digits) };
}

/** Solutions are compared at their common points, or else by interpolation. Failing that, their errors are. */
function distanceOf(coarse: Reading, fine: Reading, { loaded, gauge }: Setup): number {
  const gaps = coarse.samples && fine.samples && gapBetween(coarse.samples, fine.samples);
  if (gaps && loaded) return sampleNorm(gaps, loaded.problem, gauge.norm);
  if (coarse.error !== undefined && fine.error !== undefined) return Math.abs(coarse.error - fine.error);
  throw new InputError(
    "Without `exact`, successive levels are compared. Write each on a grid, or with the points of the level before.",
  );
}

/** A run that was stopped for the sake of the budget. */
export interface Stop {
  readonly resolution: Resolution;
  readonly seconds: number;
  /** What to throw if no run has ended at all. */
  readonly error: Error;
  /** Where the solver was, as "line 7 of mine.py". */
  readonly place?: string;
}

/** The flow has asked for a run that the budget does not allow. */
export class OverBudget extends Error {}

export interface ProgramLaboratory extends Laboratory {
  samples(resolution: Resolution): readonly Sample[] | undefined;
}

/** The record of the runs so far. */
export interface Notebook {
  readonly runs: ReadonlyMap<string, FinishedRun>;
  readonly stops: Stop[];
  record(run: FinishedRun): void;
  /** The seconds that a run may take if it starts now. It is stopped for the budget if that is below the timeout. */
  limit(): number;
  /**
   * `make` records the runs that it is given, or throws. A laboratory counts only the runs that it was asked for, so
   * a flow that is played again decides as it did before.
   */
  laboratory(make: (missing: readonly Resolution[]) => void): ProgramLaboratory;
}

export function notebook(setup: Setup): Notebook {
  const { loaded, prints, timeout, budget = Infinity, watcher } = setup;
  const runs = new Map<string, FinishedRun>();
  const stops: Stop[] = [];

  function found(resolution: Resolution): Reading {
    const { reading } = runs.get(resolutionKey(resolution)) as FinishedRun;
    if (reading instanceof Error) throw reading;
    return reading;
  }
  const distance = memoised(
    ([coarse, fine]: readonly Resolution[]) => distanceOf(found(coarse), found(fine), setup),
    (pair) => pair.map(resolutionKey).join(" to "),
  );
  /** A run that is no smaller than a stopped one would be stopped too. After two stops, none is tried. */
  const isHopeless = ({ cells, steps }: Resolution): boolean =>
    stops.length > 1 ||
    stops.some(
      ({ resolution }) => steps >= resolution.steps && cells.every((count, axis) => count >= resolution.cells[axis]),
    );

  function laboratory(make: (missing: readonly Resolution[]) => void): ProgramLaboratory {
    const asked = new Set<string>();
    function prepare(resolutions: readonly Resolution[]): void {
      const byKey = new Map(resolutions.map((resolution) => [resolutionKey(resolution), resolution]));
      const missing = [...byKey].filter(([key]) => !runs.has(key)).map(([, resolution]) => resolution);
      if (missing.some(isHopeless)) throw new OverBudget();
      if (missing.length > 0) make(missing);
      for (const key of byKey.keys()) asked.add(key);
    }
    const run = (resolution: Resolution): Reading => {
      prepare([resolution]);
      return found(resolution);
    };
    const secondsOf = (key: string): number => runs.get(key)?.seconds ?? 0;
    return {
      knowsError: prints || !!loaded?.exact,
      prepare,
      size: (resolution) => run(resolution).size,
      scale: (resolution) => Math.max(run(resolution).size, SCALE_OF_ROUNDING * run(resolution).rounding),
      error: (resolution) => run(resolution).error,
      samples: (resolution) => run(resolution).samples,
      distance(...pair) {
        prepare(pair);
        return distance(pair);
      },
      work: () => total([...asked].map(secondsOf)),
      seconds: (resolution) => secondsOf(resolutionKey(resolution)),
    };
  }

  return {
    runs,
    stops,
    laboratory,
    record(run) {
      runs.set(resolutionKey(run.resolution), run);
      watcher?.finished(run);
    },
    limit() {
      const spent = total([...runs.values(), ...stops].map(({ seconds }) => seconds));
      return Math.min(timeout, Math.max(budget - spent, LAST_SHARE * budget, LEAST_SECONDS));
    },
  };
}
