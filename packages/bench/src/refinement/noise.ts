import { checkJudgeOptions } from "../convergence/decide.ts";
import { judgeNoisy } from "../convergence/noisy.ts";
import type { ConvergeResult } from "../convergence/result.ts";
import type { JudgeOptions } from "../convergence/verdict.ts";
import { type NoiseLadderOptions, noiseLadder } from "../inversion/noise-ladder.ts";
import type { LoadedProblem } from "../problem/loaded.ts";

export interface NoiseRateOptions extends NoiseLadderOptions, Omit<JudgeOptions, "scale"> {}

/** Measures the p of error ≈ δ^p for a reconstruction method, on a problem that gives its true unknown. */
export function convergeInNoise(loaded: LoadedProblem, options: NoiseRateOptions = {}): ConvergeResult {
  const { expected, tolerance, atLeast, ...method } = options;
  checkJudgeOptions({ expected, tolerance });
  const ladder = noiseLadder(loaded, method);
  const described = Object.entries(ladder.settings).map(
    ([name, text]) => `${name[0].toUpperCase()}${name.slice(1)}: ${text}.`,
  );
  return {
    version: 1,
    kind: "converge",
    source: loaded.name,
    ...judgeNoisy(ladder, { expected, tolerance, atLeast }),
    level: { name: "noise", kind: "size" },
    measure: "exact",
    settings: { refine: "noise" },
    notes: [
      "The noise is a share of the signal, and each error is the median relative L² error of the draws.",
      ...described,
      ...ladder.warnings,
    ],
  };
}
