import { DEFAULT_TOLERANCE } from "../convergence/decide.ts";
import type { JudgeOptions } from "../convergence/verdict.ts";
import type { Judged } from "./measure.ts";
import type { Theory } from "./theory.ts";

function withheld(judged: Judged, reason: string): Judged {
  return { ...judged, verdict: "inconclusive", pattern: "unsettled", reason };
}

/**
 * Puts the theory beside the verdict, and withholds one that the theory shows to be pre-asymptotic. `isShort` is for a
 * ladder in time that stops before a weak singularity would have shown.
 */
export function explained(judged: Judged, theory: Theory, claim: JudgeOptions, isShort: boolean): Judged {
  const { expected = theory.order, tolerance = DEFAULT_TOLERANCE } = claim;
  const tooHigh = expected > theory.order + tolerance;
  const seen = `These levels show the order ${judged.observed?.toFixed(2)}`;
  if (judged.verdict === "inconclusive") return judged;
  if (judged.verdict !== "refuted") {
    const mayNotLast = tooHigh && theory.sharp && isShort;
    return mayNotLast ? withheld(judged, `${seen}, but that may not last: ${theory.basis} Add finer levels.`) : judged;
  }
  if (tooHigh) return { ...judged, reason: `${judged.reason} The cause: ${theory.shortOf(expected)}` };
  if (theory.setByFirstStep) {
    const cause = "The largest error lies in the first step, whose order shows only once that step resolves the start";
    return withheld(judged, `${seen}. ${cause}. Grade the mesh, or use --at final.`);
  }
  return theory.caveat ? { ...judged, reason: `${judged.reason} ${theory.caveat}` } : judged;
}
