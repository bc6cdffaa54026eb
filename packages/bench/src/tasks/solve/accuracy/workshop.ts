import { InputError, type SolveError } from "subdiff/core";
import { defaultSpace, degreeOf, equationsOf, type SolveOptions } from "subdiff/schemes";
import { total } from "../../../data/sequences.ts";
import { modelOf } from "../../../problem/file/define.ts";
import { componentsOf } from "../../../problem/manufacture/model.ts";
import { operationsIn } from "../../../problem/operators/table.ts";
import { estimatedSeconds } from "../../../runs/cost.ts";
import type { Count } from "../../../runs/resolution.ts";
import { createRuns, isExactInTime, orBreakdown, type Run, resolutionKey } from "../../../runs/runs.ts";
import { checkSize, nodeCount } from "../../../runs/size.ts";
import { attempt, keptLevels, type Trial } from "../trial.ts";
import type { Survey } from "./candidates.ts";
import { finerBy, type Workshop } from "./ladders.ts";

/** Makes the runs of one method within a budget of time. */

export interface Request extends Survey {
  readonly budget: number;
  clock(): number;
  /** The time on that clock by which the present method must end. */
  deadline(): number;
  givesUp(name: Count): boolean;
  onRun(): void;
}

/** The share by which a run may overdraw the budget, if there would be no estimate without it. */
const OVERDRAFT = 0.5;
/** What runs take beyond this many seconds tells how far the estimates of their cost are off. The rest is the compiler's. */
const TELLING = 0.5;

/** In one march. */
const LOOKS_AT_THE_CLOCK = 64;

/** Ends a run whose cost was misjudged. */
class OutOfTime extends Error {}

export function workshopOf(
  request: Request,
  method: SolveOptions,
  isExponential: boolean,
  counts: readonly Count[],
): Workshop {
  const { problem, accuracy, clock, loaded } = request;
  let alarm = Infinity;
  function watchClock(): void {
    if (clock() > alarm) throw new OutOfTime();
  }
  const runs = createRuns(
    problem,
    { ...method, onNode: watchClock },
    {
      onStep: (n, steps) => n % Math.ceil(steps / LOOKS_AT_THE_CLOCK) === 0 && watchClock(),
      keeps: isExactInTime(method) ? undefined : keptLevels(problem),
      accuracy: { final: Math.min(1e-10, accuracy / 100) },
    },
  );
  const degree = degreeOf(method.space ?? defaultSpace(problem));
  const isCostly = operationsIn(...componentsOf(modelOf(loaded)).map(({ source }) => source)).length > 0;
  const kind = { isContour: isExactInTime(method), isDense: isExponential };
  const secondsOf = (run: Run): number => estimatedSeconds(run, isCostly, kind);
  let [since, counted, slowness] = [clock(), 0, 1];
  const shop: Workshop = {
    problem,
    method,
    runs,
    // Halved steps of a given mesh are not graded more strongly, and so meet a singularity with a low order.
    fastest: { cells: isExponential ? 1 / 256 : 1 / 16, steps: method.timeMesh ? 1 / 2 : 1 / 16 },
    finer: (resolution, name) => finerBy(isExponential, resolution, name),
    check: (resolution) =>
      counts.reduce((each, name) => finerBy(isExponential, each, name, request.rough[name] ? 3 : 2), resolution),
    stable: (resolution) => ({
      ...resolution,
      steps: Math.max(resolution.steps, request.given.steps ? 1 : runs.leastSteps(resolution.cells)),
    }),
    givesUp: request.givesUp,
    within(resolution): Trial | SolveError | undefined {
      const isMade = runs.made.some((run) => resolutionKey(run.resolution) === resolutionKey(resolution));
      const overdraft = OVERDRAFT * request.budget;
      if (!isMade && shop.secondsLeft() + overdraft < shop.cost(resolution)) return undefined;
      alarm = request.deadline() + overdraft;
      try {
        return orBreakdown(() => attempt(runs, resolution));
      } catch (error) {
        if (error instanceof OutOfTime) return undefined;
        throw error;
      } finally {
        alarm = Infinity;
      }
    },
    secondsLeft(): number {
      const [taken, estimated] = [clock() - since, total(runs.made.slice(counted).map(secondsOf))];
      if (taken > TELLING && estimated > 0) slowness = Math.max(1, (taken - TELLING) / estimated);
      [since, counted] = [clock(), runs.made.length];
      request.onRun();
      return request.deadline() - clock();
    },
    cost({ cells, steps }): number {
      const last = runs.made.at(-1);
      try {
        checkSize(problem, { ...method, cells, steps });
      } catch (error) {
        if (error instanceof InputError) return Infinity;
        throw error;
      }
      const nodes = equationsOf(problem).length * nodeCount(problem, degree, cells);
      if (!last) return 1e-6 * nodes * steps;
      const growth = nodes / (equationsOf(problem).length * nodeCount(problem, degree, last.resolution.cells));
      return slowness * estimatedSeconds(last, isCostly, { ...kind, growth, steps });
    },
  };
  return shop;
}
