export { STUDY_IDS } from "../studies/catalogue.ts";
export { defineStudy } from "./define.ts";
export type * from "./figure.ts";
export { loadStudy } from "./load.ts";
export { mergeResults } from "./merge.ts";
export type { Shard } from "./plan.ts";
export type {
  CellResult,
  ClaimResult,
  ClaimStatus,
  OrderResult,
  PropertyResult,
  RowResult,
  StudyResult,
  TableResult,
  VerifyResult,
} from "./result.ts";
export type * from "./study.ts";
export { type VerifyOptions, verify } from "./verify.ts";
