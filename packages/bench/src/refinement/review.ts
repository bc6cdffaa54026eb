import type { SolveOptions } from "subdiff/schemes";
import type { JudgeOptions } from "../convergence/verdict.ts";
import type { LoadedProblem } from "../problem/loaded.ts";
import type { Climb } from "./climb.ts";
import type { Direction } from "./direction.ts";
import { explained } from "./explain.ts";
import { faded } from "./faded.ts";
import type { Gauge, Laboratory } from "./laboratory.ts";
import type { Judged } from "./measure.ts";
import type { Theory } from "./theory.ts";
import { checkAgainstBuiltIn, checkAgainstExact } from "./true-limit.ts";

/** What a ladder was run on, and what it was meant to show. */
export interface Trial {
  readonly loaded: LoadedProblem;
  readonly method: SolveOptions;
  readonly gauge: Gauge;
  readonly lab: Laboratory;
  readonly direction: Direction;
  readonly theory: Theory;
  readonly claim: JudgeOptions;
}

export interface Review {
  readonly judged: Judged;
  /** The checks of the limit that held, a sentence each. */
  readonly assurances: readonly string[];
}

/** The judge sees numbers alone. This refutes a ladder that tends to a wrong limit, and explains any other verdict. */
export function reviewed(climbed: Climb, { loaded, method, gauge, lab, direction, theory, claim }: Trial): Review {
  const inTime = direction.name === "steps";
  const hasExact = loaded.exact !== undefined;
  const [finest, finer] = direction.pair(climbed.levels[climbed.levels.length - 1], climbed.other);
  const checks = [
    inTime ? checkAgainstBuiltIn(loaded, method) : undefined,
    hasExact && climbed.judged.measure === "difference" ? checkAgainstExact(loaded, method) : undefined,
  ].flatMap((check) => check ?? []);
  const failure = checks.find((check) => !check.holds);
  const mayBeStiff = inTime && gauge.at === "max" && hasExact && climbed.judged.verdict === "refuted";
  const doubts = {
    isShort: inTime && finest.steps < direction.far,
    hasStiffStart: mayBeStiff && lab.hasStiffStart(lab.run(finest), lab.run(finer)),
  };
  const judged: Judged = failure
    ? { ...climbed.judged, verdict: "refuted", pattern: "stalled", observed: 0, range: null, reason: failure.text }
    : (faded(loaded, method, gauge, direction, climbed) ?? explained(climbed.judged, theory, claim, doubts));
  return { judged, assurances: checks.filter((check) => check.holds).map((check) => check.text) };
}
