export {
  type DiffusivityOptions,
  type DiffusivityResult,
  diffusivityFromSensor,
  type SensorData,
  type Signal,
} from "./diffusivity.ts";
export { type MarchedModelOptions, marchedModel } from "./marched.ts";
export {
  type IdentifyOptions,
  identifyCoefficient,
  type ObservedModel,
  type OutputLeastSquares,
  outputLeastSquares,
} from "./output-least-squares.ts";
export { type PotentialOptions, type PotentialResult, potentialFromMass } from "./potential.ts";
export { stabilityWeight } from "./stability.ts";
export { type CoefficientModel, type CoefficientState, withCoefficient } from "./state.ts";
export { steadyModel } from "./steady.ts";
export { type CoefficientTerm, spaceTerm, timeTerm } from "./term.ts";
