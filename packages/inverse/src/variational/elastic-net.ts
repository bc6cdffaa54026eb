import { axpy, createRandom, dot, InputError, norm2, SolveError, scaleVector } from "subdiff/core";
import type { ForwardOperator } from "../linear/operators/operator.ts";
import { halfSquaredDistance, norm1, type PenalisedMinimiser, requireData, requirePositive } from "./penalised.ts";

export interface ElasticNetOptions {
  /** The ρ of the penalty; the default, 0, gives the lasso. */
  readonly ridge?: number;
  /** On the proximal gradient, as a share of ‖Kᵀy‖. The default is 1e-7. */
  readonly tolerance?: number;
  /** The default is 100,000. */
  readonly maxIterations?: number;
}

/** ‖K‖² by the power method, which comes from below; hence the margin. */
function curvatureBound(operator: ForwardOperator): number {
  const random = createRandom(1);
  let vector: Float64Array = Float64Array.from({ length: operator.columns }, () => random.normal());
  for (let k = 0; k < 100 && norm2(vector) > 0; k++) {
    vector = operator.adjoint(operator.apply(scaleVector(1 / norm2(vector), vector)));
  }
  return 1.05 * norm2(vector);
}

/**
 * φ = ½‖Kx − y‖² and ψ = Σ(|xᵢ| + ρxᵢ²/2), by FISTA, restarted whenever its momentum points uphill.
 * It needs only the action of K, so it suits images.
 */
export function elasticNet(
  operator: ForwardOperator,
  data: Float64Array,
  { ridge = 0, tolerance = 1e-7, maxIterations = 100_000 }: ElasticNetOptions = {},
): PenalisedMinimiser {
  requireData(operator.rows, data);
  requirePositive("tolerance", tolerance);
  if (!(ridge >= 0)) throw new InputError(`ridge is ${ridge}, but must be 0 or more.`);
  const curvature = curvatureBound(operator);
  requirePositive("The norm of the operator", curvature);
  const settled = (tolerance * norm2(operator.adjoint(data))) / curvature;
  const x = new Float64Array(operator.columns);
  return (weight) => {
    requirePositive("The weight", weight);
    const threshold = weight / curvature;
    const shrink = 1 / (1 + ridge * threshold);
    const [ahead, move] = [x.slice(), new Float64Array(x.length)];
    for (let iteration = 0, age = 0; iteration < maxIterations; iteration++) {
      const gradient = operator.adjoint(axpy(-1, data, operator.apply(ahead)));
      let [change, uphill] = [0, 0];
      for (let j = 0; j < x.length; j++) {
        const trial = ahead[j] - gradient[j] / curvature;
        const next = shrink * (trial - Math.max(-threshold, Math.min(threshold, trial)));
        move[j] = next - x[j];
        change += (ahead[j] - next) ** 2;
        uphill += (ahead[j] - next) * move[j];
        x[j] = next;
      }
      if (Math.sqrt(change) <= settled) {
        const misfit = halfSquaredDistance(operator.apply(x), data);
        return { solution: x.slice(), misfit, penalty: norm1(x) + (ridge * dot(x, x)) / 2 };
      }
      if (!Number.isFinite(change)) throw new SolveError("FISTA diverges. Check the operator's adjoint.");
      age = uphill > 0 ? 0 : age + 1;
      ahead.set(x);
      axpy(age / (age + 3), move, ahead);
    }
    throw new SolveError(`FISTA has not converged in ${maxIterations} steps at the weight ${weight}. Raise the cap.`);
  };
}
