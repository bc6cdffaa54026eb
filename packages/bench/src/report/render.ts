import type { ReportedResult, ReportOptions } from "./result.ts";

/** Results as one HTML page that needs no script and no network. The plotting libraries load on the first call. */
export async function renderReport(results: readonly ReportedResult[], options: ReportOptions = {}): Promise<string> {
  return (await import("./page.ts")).reportPage(results, options);
}
