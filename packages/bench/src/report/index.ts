export { exportLadder, type LadderFormat } from "./export.ts";
export { renderReport } from "./render.ts";
export type { ReportedResult, ReportOptions } from "./result.ts";
export { readResult } from "./stored.ts";
