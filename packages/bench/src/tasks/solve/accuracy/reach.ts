import { InputError, memoised, SolveError } from "subdiff/core";
import {
  defaultSpace,
  degreeOf,
  findSpace,
  isRefinable,
  ownSteps,
  type Problem,
  type SolveOptions,
} from "subdiff/schemes";
import { option } from "../../../data/voice.ts";
import { TIME_AXIS } from "../../../problem/analysis/landmarks.ts";
import { describePulse, lookout } from "../../../problem/analysis/unseen.ts";
import { modelOf } from "../../../problem/file/define.ts";
import type { LoadedProblem } from "../../../problem/loaded.ts";
import { missedPulse } from "../../../runs/missed-pulse.ts";
import { alignedSteps, type Count, cellsLike, countOf, type Resolution } from "../../../runs/resolution.ts";
import { isExactInTime, orBreakdown, type Run } from "../../../runs/runs.ts";
import { withAdaptedMesh } from "../../../runs/time-mesh.ts";
import { attempt, type Trial } from "../trial.ts";
import { type Candidates, isRough, spacesFor, timesFor } from "./candidates.ts";
import { type Climbed, change, climb, type Workshop } from "./ladders.ts";
import { type Request, workshopOf } from "./workshop.ts";

/** Chooses a method and its sizes for a requested accuracy. Nothing here sees an exact solution. */

export interface AccuracyReport {
  /** The greatest error at the final time that was asked for, as a share of the greatest |u| there. */
  readonly requested: number;
  /** That share for the result, or null where the runs do not converge, or are too few. */
  readonly estimate: number | null;
  readonly reached: boolean;
  /** The finer run that the estimate rests on. Without one it rests on the coarser runs, and confirms nothing. */
  readonly against: { readonly cells: readonly number[]; readonly steps: number } | null;
  /** The options that were chosen. With those that were given, they repeat the result. */
  readonly chosen: Readonly<Record<string, string | number | readonly number[]>>;
  /** Why the accuracy was not reached. */
  readonly reason?: string;
}

interface AccuracyOptions {
  readonly accuracy: number;
  readonly budget?: number;
  clock?(): number;
  onProgress?(done: number, total: number): void;
}

export interface Reached {
  /** The options that give `run` again. */
  readonly method: SolveOptions;
  readonly run: Run;
  readonly report: AccuracyReport;
}

/** A method that fell short, in the cells or in the steps. It may have a result all the same. */
interface Outcome {
  readonly result?: Reached;
  readonly short?: Count;
  readonly breakdown?: SolveError;
}

const DEFAULT_BUDGET = 60;
/** The cells and the steps together aim at this share of the accuracy. */
const SHARE = 0.7;
/** Rounding, and the contour method's own error, show in no refinement. */
const LEAST_ESTIMATE = 1e-11;
const UNCONFIRMED = "A run that is finer in every count does not confirm it.";
/** The ladder in space is made with steps that leave about this error. */
const ROUGH = 0.02;
const [FIRST_CELLS, FIRST_STEPS, ROUNDS] = [4, 4, 4];
/** The estimate is raised by this factor, since the rate that it assumes is itself observed. */
const MARGIN = 1.25;
const unchecked = (): string =>
  `A finer run to confirm it would take longer than the budget, which ${option("budget")} raises.`;
const tooFew = (name: Count): string => `The ${name} that were given are too few. Leave ${option(name)} out.`;

/** The coarsest resolution that follows every pulse in the data. */
function firstResolution(
  request: Request,
  method: SolveOptions,
  counts: readonly Count[],
): Pick<Trying, "first" | "missed"> {
  const { problem, given, unseen } = request;
  const space = findSpace(method.space ?? defaultSpace(problem));
  const cells = given.cells ?? (problem.geometry ? 1 : Math.max(FIRST_CELLS, space.leastCells ?? 1));
  const usualSteps = counts.includes("steps") ? alignedSteps(problem, FIRST_STEPS) : 1;
  let first: Resolution = {
    cells: problem.domain.length > 0 ? cellsLike(problem, cells)([cells].flat()[0]) : [],
    steps: given.steps ?? ownSteps(method.timeMesh) ?? usualSteps,
    grading: method.grading ?? 1,
  };
  // Adaptive steps land on each pulse.
  for (const name of counts.filter((each) => each === "cells" || method.timeMesh?.kind !== "adaptive")) {
    const mesh = name === "steps" ? { timeMesh: method.timeMesh, time: problem.time } : undefined;
    // Every ladder reaches twice the cells of its first level.
    const pulse = missedPulse(unseen, 2 * degreeOf(space), first, name, mesh);
    if (pulse && given[name] !== undefined) return { first, missed: [name, tooFew(name)] };
    if (pulse && !pulse.enough) return { first, missed: [name, `${describePulse(pulse)}.`] };
    first = pulse?.enough ?? first;
  }
  return { first };
}

function reasonFor(name: Count, { error, isRounding, isCutShort }: Climbed, given: SolveOptions): string {
  if (given[name] !== undefined) return isCutShort ? unchecked() : tooFew(name);
  if (isRounding) return `More ${name} change the result only by rounding.`;
  const cost = `More ${name} would take longer than the budget, which ${option("budget")} raises.`;
  if (error < Infinity || isCutShort) return cost;
  const cause = name === "steps" ? "be chaotic, or too fast for this final time" : "be unbounded, or have a thin layer";
  return `The runs do not settle as the ${name} grow: the solution may ${cause}. ${cost}`;
}

/** One method, with the counts that its error depends on. Those that the user gave are measured, but stay. */
interface Trying {
  readonly request: Request;
  readonly counts: readonly Count[];
  readonly free: readonly Count[];
  readonly first: Resolution;
  /** A pulse in the data that one count cannot follow, so that no refinement would show the error. */
  readonly missed?: readonly [Count, string];
  /** Adaptive steps depend on the cells. The resolution is the coarsest in time that makes sense on these. */
  on(cells: readonly number[]): { readonly shop: Workshop; readonly coarsest: Resolution };
}

/** Refines the cells with the steps held, and then the steps with those cells. */
function sized({ request, counts, free, on }: Trying, from: Resolution, target: number): Map<Count, Climbed> {
  const found = new Map<Count, Climbed>();
  let resolution = from;
  for (const name of counts) {
    const { shop, coarsest } = on(resolution.cells);
    const steps = name === "steps" ? coarsest.steps : 0;
    const start = {
      ...resolution,
      ...(steps > 0 && { steps: steps * 2 ** Math.max(0, Math.floor(Math.log2(resolution.steps / steps / 2))) }),
    };
    const climbed = climb(shop, start, name, free.includes(name) ? target : Number.MAX_VALUE);
    found.set(name, climbed);
    resolution = free.includes(name) ? climbed.resolution : start;
    if (climbed.breakdown || (climbed.error > target && request.givesUp(name))) break;
  }
  return found;
}

/** The error of a run, from one that is finer in every count. The ladders say how fast the error falls beyond that. */
function checked(
  shop: Workshop,
  run: Trial,
  found: ReadonlyMap<Count, Climbed>,
): Pick<AccuracyReport, "estimate" | "against"> {
  const ladders = [...found.values()];
  const finer = shop.stable(shop.check(run.resolution));
  const summed = ladders.reduce((sum, { error }) => sum + error, 0);
  if (!(summed < Infinity)) return { estimate: null, against: null };
  const check = shop.within(finer);
  if (!check) return { estimate: Math.max(summed, LEAST_ESTIMATE), against: null };
  if (check instanceof SolveError) return { estimate: null, against: null };
  const ratio = Math.max(0, ...ladders.map((each) => each.ratio));
  const estimate = Math.max(summed, (MARGIN * change(run, check)) / (1 - ratio), LEAST_ESTIMATE);
  return { estimate, against: { cells: finer.cells, steps: finer.steps } };
}

function tryingOf(request: Request, chosen: SolveOptions): Trying {
  const { problem, given } = request;
  const space = findSpace(chosen.space ?? defaultSpace(problem));
  const counts: Count[] = [
    ...(problem.domain.length > 0 && isRefinable(space) ? ["cells" as const] : []),
    ...(problem.steady || isExactInTime(chosen) ? [] : ["steps" as const]),
  ];
  const free = counts.filter((name) => given[name] === undefined);
  const { first, missed } = firstResolution(request, chosen, counts);
  const isAdaptive = chosen.timeMesh?.kind === "adaptive";
  const meshOn = memoised(
    (cells: readonly number[]) => {
      const { timeMesh } = withAdaptedMesh(request.loaded, problem, { ...chosen, cells });
      const shop = workshopOf(request, { ...chosen, timeMesh }, !!space.exponential, counts);
      return { shop, steps: given.steps ?? (isAdaptive ? ownSteps(timeMesh) : undefined) ?? first.steps };
    },
    (cells) => (isAdaptive ? String(cells) : ""),
  );
  const on: Trying["on"] = (cells) => {
    const { shop, steps } = meshOn(cells);
    return { shop, coarsest: shop.stable({ ...first, cells, steps }) };
  };
  return { request, counts, free, first, missed, on };
}

function choicesOf({ solution, resolution }: Run, method: SolveOptions, given: SolveOptions): AccuracyReport["chosen"] {
  const { scheme, steps, grading, ...others } = solution.settings;
  const { cells } = resolution;
  const all = {
    ...(!solution.steady && { scheme, ...(!isExactInTime(method) && { steps, grading }), ...others }),
    ...(cells.length > 0 && { space: method.space && findSpace(method.space).name, start: method.start }),
    ...(cells.length > 0 && { cells: countOf(resolution, "cells") }),
  };
  return Object.fromEntries(
    Object.entries(all).filter(([key, value]) => value !== undefined && given[key as keyof SolveOptions] === undefined),
  ) as AccuracyReport["chosen"];
}

function tryMethod(request: Request, chosen: SolveOptions): Outcome {
  const { given, accuracy } = request;
  const trying = tryingOf(request, chosen);
  const { counts, free, first, missed, on } = trying;
  const { shop, coarsest } = on(first.cells);
  if (missed) {
    const run = attempt(shop.runs, coarsest);
    const report = { requested: accuracy, estimate: null, reached: false, against: null, reason: missed[1] };
    const result = {
      method: { ...shop.method, ...coarsest },
      run,
      report: { ...report, chosen: choicesOf(run, shop.method, given) },
    };
    return { result, short: missed[0] };
  }
  const hasBoth = free.length === 2 && chosen.timeMesh?.kind !== "adaptive";
  let resolution = hasBoth ? climb(shop, coarsest, "steps", ROUGH).resolution : coarsest;
  for (let round = 1, target = (SHARE * accuracy) / counts.length; ; round++, target /= 2) {
    const found = sized(trying, resolution, target);
    const [last] = [...found].slice(-1);
    if (last?.[1].breakdown) return { short: last[0], breakdown: last[1].breakdown };
    resolution = {
      ...resolution,
      ...Object.fromEntries([...found].map(([name, each]) => [name, each.resolution[name]])),
    };
    const [short] = [...found].filter(([, { error }]) => error > target).sort(([, a], [, b]) => b.error - a.error || 0);
    if (found.size < counts.length) return { short: short[0] };
    const { shop: own } = on(resolution.cells);
    const run = attempt(own.runs, resolution);
    const { estimate, against } = checked(own, run, found);
    const reached = estimate !== null && against !== null && estimate <= accuracy;
    if (!reached && !short && round < ROUNDS && own.cost(own.check(own.check(resolution))) <= own.secondsLeft())
      continue;
    const reason = short ? reasonFor(...short, given) : estimate !== null && !against ? unchecked() : UNCONFIRMED;
    const report = {
      requested: accuracy,
      estimate,
      reached,
      against,
      chosen: choicesOf(run, own.method, given),
      ...(!reached && { reason }),
    };
    const result = {
      method: { ...own.method, ...resolution, ...(isExactInTime(chosen) && { steps: given.steps }) },
      run,
      report,
    };
    return reached ? { result } : { result, short: short?.[0] ?? counts.at(-1) ?? "steps" };
  }
}

export function reachAccuracy(
  loaded: LoadedProblem,
  problem: Problem,
  given: SolveOptions,
  { accuracy, budget = DEFAULT_BUDGET, clock = () => performance.now() / 1000, onProgress }: AccuracyOptions,
): Reached {
  if (!(accuracy >= 1e-10 && accuracy < 1))
    throw new InputError(
      `${option("accuracy")} is a share of the greatest |u|, from 1e-10 to below 1, and not ${accuracy}.`,
    );
  const rough = { cells: isRough(loaded, [0, 1, 2]), steps: isRough(loaded, [TIME_AXIS]) };
  const survey = { loaded, problem, given, accuracy, rough, unseen: lookout(modelOf(loaded)) };
  const left: Record<Count, Candidates<SolveOptions>> = { cells: spacesFor(survey), steps: timesFor(survey) };
  function current(name: Count): SolveOptions {
    const [first] = left[name];
    if (typeof first !== "function") return first;
    left[name] = first();
    return current(name);
  }
  const start = clock();
  let limit = start + budget;
  const givesUp = (name: Count): boolean => left[name].length > 1;
  const onRun = (): void => onProgress?.(Math.min(Math.floor(clock() - start), budget), budget);
  const request: Request = { ...survey, budget, clock, deadline: () => limit, givesUp, onRun };
  const outcomes: Outcome[] = [];
  for (;;) {
    const chosen = { ...given, ...current("cells"), ...current("steps"), observe: undefined };
    // A method that has others behind it gets a share of what is left.
    limit = clock() + (start + budget - clock()) / (givesUp("cells") || givesUp("steps") ? 2 : 1);
    const tried = orBreakdown(() => tryMethod(request, chosen));
    const outcome: Outcome = tried instanceof SolveError ? { short: "steps", breakdown: tried } : tried;
    outcomes.push(outcome);
    if (!outcome.short) break;
    const name = [outcome.short, ...(outcome.breakdown ? (["steps", "cells"] as const) : [])].find(givesUp);
    if (!name) break;
    left[name].shift();
  }
  const results = outcomes.flatMap(({ result }) => result ?? []).reverse();
  if (results.length === 0) throw outcomes[outcomes.length - 1].breakdown;
  const error = ({ report }: Reached): number => report.estimate ?? Infinity;
  return results.reduce((best, each) => (error(each) < error(best) ? each : best));
}
