import type { Smoothness } from "subdiff/schemes";
import type { LoadedProblem } from "./loaded.ts";

/** What `expectedOrder` and `optimalGrading` need to know: read off `exact`, or else what smooth data generally give. */
export function smoothnessOf({ exact, inverse }: LoadedProblem): Smoothness {
  const regularity = (exact ?? inverse?.truth?.exact)?.regularity;
  return regularity ? { powers: regularity.powers, echoes: regularity.kinks.length > 0 } : {};
}
