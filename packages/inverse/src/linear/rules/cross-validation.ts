import { needsDamping, needsFixedFilter, type ParameterRule } from "./rule.ts";
import { minimiseOnPath, samplePath } from "./search.ts";

/**
 * Generalised cross-validation: minimises ‖Kx − y‖/(m − c·Σ qᵢ) for m data with independent errors. c = 1 is the rule
 * of Golub, Heath and Wahba, which now and then fits the noise; the usual guard is c = 1.4.
 */
export function gcvRule(inflation: number = 1.4): ParameterRule {
  return {
    name: "gcv",
    summary: "generalised cross-validation",
    noise: "unused",
    objection: (regularizer) => needsFixedFilter(regularizer) ?? needsDamping(regularizer),
    choose: (path) =>
      minimiseOnPath(path, samplePath(path, 0.01, 0.99), ({ residual, filter }) => {
        const freedom = path.count - inflation * filter.reduce((sum, q) => sum + q, 0);
        return freedom > 0 ? residual / freedom : Infinity;
      }),
  };
}
