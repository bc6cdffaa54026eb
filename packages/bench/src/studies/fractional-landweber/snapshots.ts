import { mittagLeffler } from "subdiff/core";
import {
  discrepancyRule,
  type FilterRegularizer,
  fixedParameter,
  fractionalLandweber,
  type ParameterRule,
  reconstruct,
  spectrumOperator,
} from "subdiff/inverse";

export type Pair = readonly [Float64Array, Float64Array];

/** Mode by mode, snapshot i is Sᵢ·f + Eᵢ·φ, with Eᵢ = E_α(−λTᵢ^α) and Sᵢ = (1 − Eᵢ)/λ. */
export interface SnapshotModel {
  readonly decay: Pair;
  readonly response: Pair;
  /** The determinant E₁S₂ − E₂S₁, which is the singular value of both decoupled equations. */
  readonly sigma: Float64Array;
  /** The paper's bound on the relaxation factor. */
  readonly limit: number;
}

export function snapshotModel(alpha: number, lambda: Float64Array, times: readonly number[] = [0.5, 1]): SnapshotModel {
  const [e1, e2] = times.map((time) => lambda.map((value) => mittagLeffler(alpha, 1, -value * time ** alpha)));
  const [s1, s2] = [e1, e2].map((decay) => decay.map((value, k) => (1 - value) / lambda[k]));
  const sigma = lambda.map((value, k) => (e1[k] - e2[k]) / value);
  return { decay: [e1, e2], response: [s1, s2], sigma, limit: 1 / Math.max(s2[0], e1[0]) ** 2 };
}

export function snapshots({ decay, response }: SnapshotModel, [source, initial]: Pair): Pair {
  const at = (i: number): Float64Array => source.map((f, k) => response[i][k] * f + decay[i][k] * initial[k]);
  return [at(0), at(1)];
}

/** The combinations of the snapshots that equal σ·f and σ·φ. */
export function decouple({ decay, response }: SnapshotModel, [g1, g2]: Pair): Pair {
  return [
    g1.map((g, k) => decay[0][k] * g2[k] - decay[1][k] * g),
    g1.map((g, k) => response[1][k] * g - response[0][k] * g2[k]),
  ];
}

export const filterOf = (model: SnapshotModel, gamma: number): FilterRegularizer =>
  fractionalLandweber({ gamma, relaxation: model.limit / 2 });

/** The sum of both snapshots' residual norms. `outside` holds the norms of the data beyond the modes. */
export function snapshotResidual(data: Pair, outside: readonly number[], remainder: Float64Array): number {
  const norm = (g: Float64Array, i: number): number => {
    let sum = outside[i] ** 2;
    for (let k = 0; k < g.length; k++) sum += (remainder[k] * g[k]) ** 2;
    return Math.sqrt(sum);
  };
  return norm(data[0], 0) + norm(data[1], 1);
}

export const TAU = 2.2;

export function aPosteriori(data: Pair, outside: readonly number[] = [0, 0]): ParameterRule {
  return discrepancyRule(TAU, (remainder) => snapshotResidual(data, outside, remainder));
}

/** The source and the initial value, by one filter with one number of steps. */
export function recoverPair(
  model: SnapshotModel,
  data: Pair,
  gamma: number,
  rule: ParameterRule,
  noise?: number,
): { readonly steps: number; readonly found: Pair } {
  const [operator, regularizer] = [spectrumOperator(model.sigma), filterOf(model, gamma)];
  const [forSource, forInitial] = decouple(model, data);
  const { parameter, solution } = reconstruct(operator, forSource, { regularizer, rule, noise });
  const initial = reconstruct(operator, forInitial, { regularizer, rule: fixedParameter(parameter) }).solution;
  return { steps: parameter, found: [solution, initial] };
}
