import { balancingPrinciple } from "../../variational/balancing.ts";
import { needsPenalty, type ParameterRule } from "./rule.ts";
import { samplePath } from "./search.ts";

/**
 * The two-stage balance of misfit and penalty. It starts at the weight that halves the first mode and descends, since
 * a weight near 0 attracts the iteration whenever the model can fit the noise.
 */
export function balancingRule(gamma: number = 10): ParameterRule {
  return {
    name: "balancing",
    summary: "the balancing principle of Ito, Jin and Takeuchi",
    noise: "unused",
    objection: needsPenalty,
    choose(path) {
      const fit = (weight: number): { misfit: number; penalty: number } => {
        const { filter, remainder, residual } = path.at(weight);
        const weighted = path.coefficients.reduce((sum, b, i) => sum + filter[i] * remainder[i] * b * b, 0);
        return { misfit: residual * residual, penalty: weighted / weight };
      };
      const start = samplePath(path)[0].parameter;
      return balancingPrinciple(fit, { gamma, start, misfitOfZero: path.dataNorm ** 2 }).weight;
    },
  };
}
