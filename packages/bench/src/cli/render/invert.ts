import type { InvertResult } from "../../inversion/result.ts";
import { recoveryFacts, recoveryHeadline } from "../../inversion/summary.ts";
import { formatTable } from "../layout.ts";
import { paint } from "../output.ts";

export function renderInvert(result: InvertResult, out?: string): string {
  const ending = out === undefined ? "Add --out FILE to save it." : `Wrote ${out}.`;
  return [paint("bold", recoveryHeadline(result)), formatTable(recoveryFacts(result), "ll", "  "), ending].join("\n");
}
