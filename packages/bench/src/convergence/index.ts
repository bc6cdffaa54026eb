export type { Judgement, JudgeOptions, Ladder, LadderRow, Verdict } from "./verdict.ts";
