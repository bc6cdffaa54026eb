export { defineProblem, type ProblemDefinition } from "./define.ts";
export type {
  ExactSolution,
  InverseSetup,
  InverseTruth,
  LoadedProblem,
  TimeRegularity,
  UnknownName,
} from "./loaded.ts";
export { parseProblem, readProblem } from "./read.ts";
export { smoothnessOf } from "./smoothness.ts";
