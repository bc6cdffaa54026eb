import { gaussLegendre } from "subdiff/core";
import type { Stepper } from "./scheme.ts";

/** The tanh-sinh rule on (0, 1). It reaches down to 1e-100, and so integrates powers as singular as t^−0.9. */
function singularRule(): { points: Float64Array; weights: Float64Array } {
  const spacing = 0.2;
  const abscissae = Float64Array.from({ length: 41 }, (_, k) => (k - 25) * spacing);
  const points = abscissae.map((s) => 1 / (1 + Math.exp(-Math.PI * Math.sinh(s))));
  const weights = abscissae.map(
    (s) => (spacing * Math.PI * Math.cosh(s)) / (2 + 2 * Math.cosh(Math.PI * Math.sinh(s))),
  );
  return { points, weights };
}

/** Rules for the mean over step n of data that may be singular at t = 0: the further from 0, the fewer points. */
export function cellMeans(times: Float64Array): NonNullable<Stepper["loadRule"]> {
  const rules = [singularRule(), ...[8, 4, 3].map((count) => gaussLegendre(count, 0, 1))].map(
    ({ points, weights }) => ({ points, weights, times: new Float64Array(weights.length) }),
  );
  return (n) => {
    const rule = rules[n === 1 ? 0 : n < 8 ? 1 : n < 32 ? 2 : 3];
    const step = times[n] - times[n - 1];
    for (let k = 0; k < rule.points.length; k++) rule.times[k] = times[n - 1] + step * rule.points[k];
    return rule;
  };
}
