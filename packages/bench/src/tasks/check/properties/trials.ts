import { InputError, memoised, SolveError } from "subdiff/core";
import { gradedTimes, leadingOrder } from "subdiff/schemes";
import { processorSeconds } from "../../../node/clock.ts";
import type { LoadedProblem } from "../../../problem/loaded.ts";
import type { PropertyFinding } from "../../../problem/quantity/finding.ts";
import { evidenceOf, judgeProperties, type PropertyReport } from "../../../problem/quantity/judge.ts";
import { builtInMethod } from "../../../runs/method/built-in.ts";
import { SolverFault } from "../../../runs/method/fault.ts";
import type { Method, RunRequest } from "../../../runs/method.ts";
import { type Case, describeCase, requestOf, writeCase } from "./case.ts";
import type { Cases } from "./drafts.ts";

/** Runs the cases of a search, each once for all the properties. */

export type Trial =
  | (PropertyReport & { readonly item: Case; readonly error?: undefined })
  | { readonly item: Case; readonly error: SolveError | InputError };

export interface Trials {
  /** Where a run breaks down, it is that of the steps before the breakdown, if those break a property. */
  run(item: Case): Trial;
  /** Whether the equation itself breaks property k in this case, so that no method is to blame. */
  isOfEquation(item: Case, k: number): boolean;
}

/** The cells and the steps of the two runs that stand for the equation, by dimension. */
const REFERENCE_CELLS = [0, 48, 12, 6];
const REFERENCE_STEPS = 32;
/** Their excesses agree within this factor. An excess that is their own error falls by 2 or more. */
const CONVERGED = 1.4;

function attempt(
  method: Method,
  problem: () => LoadedProblem,
  request: RunRequest,
): PropertyReport | SolveError | InputError {
  try {
    const loaded = problem();
    return judgeProperties(loaded, evidenceOf(method.run(loaded, request), request.times));
  } catch (error) {
    if (error instanceof SolveError || error instanceof InputError) return error;
    throw error;
  }
}

export function trialsOf(
  loaded: LoadedProblem,
  method: Method,
  cases: Cases,
  timeout: () => number | undefined,
  onCase?: (description: string) => void,
): Trials {
  const whole = memoised((item: Case): Trial => {
    onCase?.(describeCase(item));
    const outcome = attempt(method, () => cases.problemOf(item), { ...requestOf(item, loaded), timeout: timeout() });
    return outcome instanceof Error ? { item, error: outcome } : { item, ...outcome };
  }, writeCase);

  function run(item: Case): Trial {
    const trial = whole(item);
    const isBreakdown =
      trial.error instanceof SolveError || (trial.error instanceof SolverFault && trial.error.kind === "raised");
    if (!isBreakdown || !method.readsData) return trial;
    for (let [good, bad] = [0, item.steps.length]; bad - good > 1; ) {
      const count = (good + bad) >> 1;
      const shorter = whole({ ...item, steps: item.steps.slice(0, count) });
      if (!shorter.error && shorter.findings.some(({ status }) => status === "fails")) return shorter;
      [good, bad] = shorter.error ? [good, count] : [count, bad];
    }
    return trial;
  }

  // Differences and L1 keep bounds, masses and energies where any method does.
  const options = {
    space: loaded.problem.geometry ? "p1" : "fd",
    nonlinear: "iterated",
    diffusion: "iterated",
  } as const;
  const scheme = Number(leadingOrder(loaded.problem)) <= 1 ? "l1" : undefined;
  const reference = builtInMethod({ ...options, scheme }, processorSeconds);
  const resolved = memoised(
    ([item, fineness]: readonly [Case, number]): readonly PropertyFinding[] | undefined => {
      const { domain, geometry } = loaded.problem;
      const time = requestOf(item, loaded).times.at(-1);
      const times = time === undefined ? new Float64Array(0) : gradedTimes(time, fineness * REFERENCE_STEPS, 2);
      const cells = fineness * (geometry ? 1 : REFERENCE_CELLS[domain.length]);
      const outcome = attempt(reference, () => cases.problemOf(item), { cells, times, levels: "all" });
      return outcome instanceof Error ? undefined : outcome.findings;
    },
    ([item, fineness]) => JSON.stringify([item.initial, item.alpha, requestOf(item, loaded).times.at(-1), fineness]),
  );

  function isOfEquation(item: Case, k: number): boolean {
    const coarse = resolved([item, 1])?.[k];
    const fine = coarse?.status === "fails" ? resolved([item, 2])?.[k] : undefined;
    if (!coarse || fine?.status !== "fails") return false;
    // The rise in one step halves with the step.
    const ratio = (fine.excess / coarse.excess) * (fine.kind === "falls" ? 2 : 1);
    return ratio > 1 / CONVERGED && ratio < 2 * CONVERGED;
  }
  return { run, isOfEquation };
}
