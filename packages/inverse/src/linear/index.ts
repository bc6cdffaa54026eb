export {
  type FinalStateMap,
  type FinalStateOptions,
  finalStateMap,
  type LinearUnknown,
  sparseOperator,
} from "./operators/final-state.ts";
export { type FourierExtension, fourierExtension, sourceResponse } from "./operators/fourier-extension.ts";
export { matrixOfAction, matrixOperator } from "./operators/matrix.ts";
export { adjointDefect, composeOperators, type ForwardOperator, type SingularExpansion } from "./operators/operator.ts";
export { type BasisAxis, type SobolevBasis, sobolevBasis } from "./operators/sobolev-basis.ts";
export {
  type SpaceFractionalOptions,
  type SpaceFractionalSource,
  spaceFractionalSource,
} from "./operators/space-fractional.ts";
export { type SpectrumOptions, spectrumOperator } from "./operators/spectrum.ts";
export { type PathPoint, type RegularizationPath, regularizationPath } from "./path.ts";
export { type Reconstruction, type ReconstructOptions, reconstruct, suitedRule } from "./reconstruct.ts";
export { cgls } from "./regularizers/cgls.ts";
export { type IteratedTikhonovOptions, iteratedTikhonov } from "./regularizers/iterated-tikhonov.ts";
export {
  type FractionalLandweberOptions,
  fractionalLandweber,
  type LandweberOptions,
  landweber,
  powerLandweber,
} from "./regularizers/landweber.ts";
export { regularizers } from "./regularizers/list.ts";
export {
  type AdaptiveRegularizer,
  defineRegularizer,
  type FilterFunction,
  type FilterMode,
  type FilterProperty,
  type FilterRegularizer,
  type Regularizer,
  type RegularizerDefinition,
} from "./regularizers/regularizer.ts";
export { generalizedTikhonov, quasiBoundary, revisedTikhonov, tikhonov } from "./regularizers/tikhonov.ts";
export { truncatedSvd } from "./regularizers/truncation.ts";
export { aPrioriRule, type SourceCondition } from "./rules/a-priori.ts";
export { balancingRule } from "./rules/balancing.ts";
export { gcvRule } from "./rules/cross-validation.ts";
export { discrepancyRule, modifiedDiscrepancyRule } from "./rules/discrepancy.ts";
export { lCurveRule } from "./rules/l-curve.ts";
export { likelihoodRule, type MarginalLikelihood, marginalLikelihood } from "./rules/likelihood.ts";
export { rules } from "./rules/list.ts";
export { quasiOptimalityRule } from "./rules/quasi-optimality.ts";
export { fixedParameter, NoiseLevelError, type ParameterRule } from "./rules/rule.ts";
