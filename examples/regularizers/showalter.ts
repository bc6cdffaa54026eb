// Showalter's method, also called asymptotic regularisation: the limit of Landweber's iteration for short steps.
//   npx subdiff check examples/regularizers/showalter.ts
import { defineRegularizer } from "subdiff/inverse";

export default defineRegularizer({
  name: "showalter",
  summary: "the flow x′ = Kᵀ(y − Kx) from 0, stopped at the time 1/weight",
  // A "weight" regularises more as it grows. "steps" count from 0, and regularise less as they grow.
  parameter: "weight",

  // The solution is Σ q(σ)·(y, u)/σ·v over the singular values σ, and this is q. A third argument holds the mode's
  // index and eigenvalue, and the largest σ.
  filter: (sigma, weight) => -Math.expm1((-sigma * sigma) / weight),

  // The greatest ν for which a truth (KᵀK)^(ν/2)·w is found at the rate δ^(ν/(ν+1)). Tikhonov's method has 2.
  qualification: Infinity,
  // 0 ≤ q ≤ 1, and q never falls as the regularisation weakens. Remove what your filter lacks.
  properties: ["bounded", "monotone"],
});
