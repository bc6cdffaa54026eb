import { median } from "subdiff/core";
import type { Judgement, JudgeOptions, Ladder } from "../convergence/verdict.ts";
import type { NoisyLadder } from "./study.ts";

/** Tabulates a ladder and decides nothing, so that no order claim passes without the judge. */
export function judge({ n, error }: Ladder, { expected }: JudgeOptions): Judgement {
  const order = (k: number): number | null =>
    k ? Math.log(error[k - 1] / error[k]) / Math.log(n[k] / n[k - 1]) : null;
  const rows = n.map((count, k) => ({ n: count, error: error[k], order: order(k) }));
  return {
    verdict: "inconclusive",
    expected: expected ?? null,
    observed: null,
    reason: "Not judged.",
    rows,
    range: null,
  };
}

export function judgeNoisy({ n, draws }: NoisyLadder, options: JudgeOptions): Judgement {
  return judge({ n, error: draws.map(median) }, options);
}
