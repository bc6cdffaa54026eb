import { norm2 } from "subdiff/core";
import type { ParameterRule } from "./rule.ts";
import { leastIndex, samplePath } from "./search.ts";

/**
 * The parameter at which the solution changes least when the noise gain doubles. Measuring by the gain makes the rule
 * of Tikhonov and Glasko the same for weights, iterations and truncations.
 */
export function quasiOptimalityRule(): ParameterRule {
  return {
    name: "quasi-optimality",
    summary: "where the solution changes least as the regularisation weakens",
    noise: "unused",
    choose(path) {
      const points = samplePath(path);
      const changes = points.map(({ gain, solution }, k) => {
        const later = points.find((point, j) => j > k && point.gain >= 2 * gain);
        if (!later) return Infinity;
        return norm2(solution.map((value, i) => later.solution[i] - value)) / norm2(solution);
      });
      return points[leastIndex(changes)].parameter;
    },
  };
}
