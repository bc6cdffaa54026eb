import { InputError, memoised, normMax, SolveError } from "subdiff/core";
import {
  type Discretisation,
  discretise,
  findScheme,
  leastStableSteps,
  type MarchedSolution,
  type Problem,
  type SolveOptions,
  solveOn,
} from "subdiff/schemes";
import type { Resolution } from "./resolution.ts";
import { checkSize } from "./size.ts";

/** One solve. */
export interface Run {
  readonly resolution: Resolution;
  readonly space: Discretisation;
  readonly solution: MarchedSolution;
  /** The time levels that were kept, in order. */
  readonly states: readonly Float64Array[];
  /** The time of every level. */
  readonly times: Float64Array;
  /** Without a domain, the unknowns at every level in turn. */
  readonly trajectory?: Float64Array;
  /** The greatest value that u was seen to take. */
  readonly size: number;
}

/** Solves one problem by one method, each resolution once. */
export interface Runs {
  run(resolution: Resolution): Run;
  /** Marches in full a run that was reduced. From then on `run` gives that one. */
  runInFull(resolution: Resolution): Run;
  /** The runs so far. */
  readonly made: readonly Run[];
  /** The fewest steps that the scheme is stable with. */
  leastSteps(cells: readonly number[]): number;
}

export interface Recording {
  /** Whether the level n of a run with this many steps is kept. By default none is. */
  keeps?(n: number, steps: number): boolean;
  /** The error that a reduced march may leave in the final state, and in the other kept levels, as a share of u.
   * By default the final state has the library's bound, and the other levels have none. */
  readonly accuracy?: { readonly final?: number; readonly kept?: number };
  onStep?(n: number, steps: number): void;
}

/** How many values of kept levels a run may hold: 2 GB. */
const MOST_KEPT = 2.5e8;
/** The size of u is looked at in every so many steps, which costs a long run nothing. */
const SIZE_STRIDE = 16;
/** A reduced march pays for each level that it shows, so it is looked at no more than this many times. */
const REDUCED_LOOKS = 4;

export const resolutionKey = ({ cells, steps, grading }: Resolution): string => `${cells} ${steps} ${grading}`;

export const isExactInTime = ({ scheme }: SolveOptions): boolean => !!scheme && !!findScheme(scheme).exactInTime;

export function createRuns(problem: Problem, method: SolveOptions, recording: Recording = {}): Runs {
  const { keeps, onStep, accuracy: { final = Infinity, kept = Infinity } = {} } = recording;
  const spaceOf = memoised((cells: readonly number[]) => {
    checkSize(problem, { ...method, cells, steps: 1 });
    return discretise(problem, { space: method.space, cells });
  }, String);

  const made: Run[] = [];

  function accuracy(n: number, steps: number): number | undefined {
    if (n === steps) return final;
    if (keeps?.(n, steps)) return kept;
    return n % Math.ceil(steps / REDUCED_LOOKS) === 0 ? Infinity : undefined;
  }

  function compute(resolution: Resolution, reduce = method.reduce): Run {
    const { cells, steps } = resolution;
    checkSize(problem, { ...method, cells, steps });
    const space = spaceOf(cells);
    let values = 0;
    for (let n = 0; keeps && n <= steps; n++) if (keeps(n, steps)) values += space.size;
    if (values > MOST_KEPT) {
      const gigabytes = ((8 * values) / 1e9).toFixed(1);
      throw new InputError(
        `A maximum over ${steps} steps would keep ${gigabytes} GB. Use fewer cells, or measure at the final time.`,
      );
    }
    const states: Float64Array[] = [];
    let size = 0;
    const times = new Float64Array(steps + 1).fill(problem.time);
    const trajectory = space.dimension === 0 ? new Float64Array((steps + 1) * space.size) : undefined;
    const observe: SolveOptions["observe"] = (u, t, n) => {
      times[n] = t;
      trajectory?.set(u, n * space.size);
      const isKept = keeps?.(n, steps);
      if (isKept) states.push(u.slice());
      if (isKept || n % SIZE_STRIDE === 0 || accuracy(n, steps)) size = Math.max(size, normMax(u));
      method.observe?.(u, t, n);
      onStep?.(n, steps);
    };
    // A method without steps pays for each level that is looked at.
    const isWatched = !isExactInTime(method) || keeps || method.observe || trajectory;
    const watching = { observe: isWatched ? observe : undefined, ...(!method.observe && { accuracy }) };
    const solution = solveOn(space, problem, { ...method, ...resolution, ...watching, reduce });
    if (solution.reduced) times.set(solution.reduced.times);
    size = Math.max(size, normMax(solution.values));
    made.push({ resolution, space, solution, states, times, trajectory, size });
    return made[made.length - 1];
  }

  const chosen = memoised(compute, resolutionKey);
  const inFull = new Map<Run, Run>();
  const run = (resolution: Resolution): Run => inFull.get(chosen(resolution)) ?? chosen(resolution);

  return {
    made,
    run,
    runInFull(resolution): Run {
      if (run(resolution).solution.reduced) inFull.set(chosen(resolution), compute(resolution, "off"));
      return run(resolution);
    },
    leastSteps: memoised((cells: readonly number[]) => leastStableSteps(spaceOf(cells), problem, method), String),
  };
}

/** The result of some work, or the breakdown of a solve within it. */
export function orBreakdown<T>(work: () => T): T | SolveError {
  try {
    return work();
  } catch (error) {
    if (error instanceof SolveError) return error;
    throw error;
  }
}
