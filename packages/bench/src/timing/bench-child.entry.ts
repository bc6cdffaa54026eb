import type { BenchCase, Workload } from "./case.ts";
import type { ChildReply, ChildRequest } from "./child.ts";
import { errorOf, sampleTimes } from "./measure.ts";
import { availableCases } from "./selection.ts";

/** Long enough for the compiler to have optimised a case. */
const WARM_UP_MILLISECONDS = 50;

let cases: BenchCase[] = [];
let workload: Workload;

async function answer(request: ChildRequest): Promise<ChildReply> {
  if (request.do === "load") {
    cases = await availableCases(request.selection);
    return { names: cases.map(({ name }) => name) };
  }
  if (request.do === "sample") return { samples: sampleTimes(workload, request.milliseconds, 1) };
  const found = cases.find(({ name }) => name === request.name);
  if (!found) throw new Error("This revision has no such case.");
  workload = found.prepare();
  const error = errorOf(workload);
  sampleTimes(workload, WARM_UP_MILLISECONDS, 1);
  return { error };
}

process.on("message", async (request: ChildRequest) => {
  const reply = await answer(request).catch((error) => ({
    failure: error instanceof Error ? error.message : `${error}`,
  }));
  process.send?.(reply);
});
process.on("disconnect", () => process.exit());
