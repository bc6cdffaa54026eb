import type { CheckResult } from "../contracts/result.ts";
import type { LadderResult } from "../convergence/result.ts";
import type { InvertResult } from "../inversion/result.ts";
import type { SolveResult } from "../solution/solve.ts";
import type { BenchResult, ComparisonResult, HistoryResult } from "../timing/result.ts";
import type { VerifyResult } from "../verify/result.ts";

/** Every result that a report can show. */
export type ReportedResult =
  | VerifyResult
  | LadderResult
  | CheckResult
  | SolveResult
  | InvertResult
  | BenchResult
  | ComparisonResult
  | HistoryResult;

export interface ReportOptions {
  /** The arguments of the subdiff command that made the results, which the report shows. */
  readonly command?: readonly string[];
}
