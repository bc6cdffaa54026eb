import { aPrioriRule } from "./a-priori.ts";
import { balancingRule } from "./balancing.ts";
import { gcvRule } from "./cross-validation.ts";
import { discrepancyRule, modifiedDiscrepancyRule } from "./discrepancy.ts";
import { lCurveRule } from "./l-curve.ts";
import { likelihoodRule } from "./likelihood.ts";
import { quasiOptimalityRule } from "./quasi-optimality.ts";
import type { ParameterRule } from "./rule.ts";

/** The built-in rules with their default options, in the order in which a default is sought. */
export const rules: readonly ParameterRule[] = [
  discrepancyRule(),
  modifiedDiscrepancyRule(),
  aPrioriRule(),
  gcvRule(),
  quasiOptimalityRule(),
  likelihoodRule(),
  lCurveRule(),
  balancingRule(),
];
