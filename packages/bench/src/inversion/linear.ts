import { axpy, findByName, InputError, norm2 } from "subdiff/core";
import {
  composeOperators,
  type ForwardOperator,
  fixedParameter,
  likelihoodRule,
  marginalLikelihood,
  NoiseLevelError,
  type ParameterRule,
  type Reconstruction,
  type Regularizer,
  reconstruct,
  regularizers,
  rules,
  suitedRule,
  tikhonov,
} from "subdiff/inverse";
import { type Edges, type LinearModel, linearModel, samplingOperator } from "./linear-model.ts";
import type { InvertOptions, Recovery, RecoveryRequest } from "./recovery.ts";

const LEAST_MEASUREMENTS = 5;
const MAX_PENALTY = 4;

/** The method and the rule that the options name. A pair that does not suit is refused before any work. */
export function linearMethod(options: InvertOptions): { regularizer: Regularizer; rule: ParameterRule } {
  const { method = "tikhonov", rule, parameter, noise } = options;
  const regularizer = typeof method === "string" ? findByName("regulariser", method, regularizers) : method;
  if (rule !== undefined && parameter !== undefined) throw new InputError("Give --rule or --parameter, not both.");
  const named = rule === undefined ? undefined : findByName("rule", rule, rules);
  const asked = parameter === undefined ? named : fixedParameter(parameter);
  return { regularizer, rule: suitedRule(regularizer, noise !== undefined, asked) };
}

interface Candidate {
  readonly edges: Edges;
  readonly order: number;
  readonly basis: ForwardOperator;
  readonly operator: ForwardOperator;
  /** Tikhonov's solution with the most likely weight and noise level. */
  readonly likeliest: Reconstruction;
  readonly deviance: number;
  /** That noise level, as a norm. */
  readonly noise: number;
}

/**
 * The penalty under which the data are most likely. Near a Dirichlet side the data say little, so it matters whether
 * the unknown is taken to vanish there. In the plane each candidate is costly, and only the order 2 is tried.
 */
function choosePenalty(
  model: LinearModel,
  sampler: ForwardOperator,
  data: Float64Array,
  options: InvertOptions,
): Candidate {
  const { penalty, edges, onProgress } = options;
  const orders = penalty !== undefined ? [penalty] : model.axes.length === 1 ? [1, 2, 3] : [2];
  const sides: Edges[] = edges ? [edges] : ["zero", "free"];
  const pairs = sides.flatMap((side) => orders.map((order) => ({ edges: side, order })));
  const candidates = pairs.map((pair, k): Candidate => {
    const { basis, operator: toState } = model.inBasis(pair.edges, pair.order);
    const sampled = composeOperators(sampler, toState);
    let solves = 0;
    const apply = (z: Float64Array): Float64Array => {
      onProgress?.(k, pairs.length, `Krylov step ${++solves}`);
      return sampled.apply(z);
    };
    const operator = { ...sampled, apply };
    const likeliest = reconstruct(operator, data, { regularizer: tikhonov(), rule: likelihoodRule() });
    return {
      ...pair,
      basis,
      operator,
      likeliest,
      ...marginalLikelihood(likeliest.path, likeliest.path.at(likeliest.parameter)),
    };
  });
  return candidates.reduce((best, next) => (next.deviance < best.deviance ? next : best));
}

const short = (value: number): string => value.toExponential(2);

export function aboveSignal(noise: number, signal: number): InputError {
  return new InputError(
    `The noise level ${short(noise)} is above the signal, or too close to it: the unknown's share of the data has the ` +
      `root mean square ${short(signal)}. --noise is the standard deviation of one measurement, in the data's units.`,
  );
}

export function outOfReach(noise: number, floor: number): InputError {
  return new InputError(
    `The residual cannot reach the noise level ${short(noise)}: the data scatter by ${short(floor)} about the model. ` +
      "Raise --noise or leave it out. If it is right, the problem file does not describe the data, or --cells is too low.",
  );
}

/** Compares a stated noise level with the scatter of m data, whose own relative error is about 1/√(2m). */
export function checkScatter(noise: number, scatter: number, count: number): string[] {
  const doubt = 1 + 4 / Math.sqrt(2 * count);
  if (scatter > 1.6 * doubt * noise) throw outOfReach(noise, scatter);
  if (scatter < doubt * noise && scatter > noise / (1.6 * doubt)) return [];
  const effect = scatter > noise ? "rough" : "too smooth";
  return [`The data scatter by ${short(scatter)}, but --noise is ${short(noise)}. The result may be ${effect}.`];
}

export function checkRequest({ data, options: { penalty, edges } }: RecoveryRequest): void {
  if (data.values.length < LEAST_MEASUREMENTS) {
    throw new InputError(
      `${data.source} has ${data.values.length} measurements. A function needs ${LEAST_MEASUREMENTS} or more.`,
    );
  }
  if (penalty !== undefined && !(penalty >= 0 && penalty <= MAX_PENALTY)) {
    throw new InputError(`--penalty is ${penalty}. Give the order of the derivatives, from 0 to ${MAX_PENALTY}.`);
  }
  if (edges !== undefined && edges !== "zero" && edges !== "free")
    throw new InputError(`--edges is ${edges}. Give zero or free.`);
}

/** Recovers a source, an initial state or a velocity from values of the final state. */
export function recoverLinear(request: RecoveryRequest): Recovery {
  checkRequest(request);
  const { problem, setup, data, options } = request;
  const { regularizer, rule } = linearMethod(options);
  const model = linearModel(problem, setup, options);
  const sampler = samplingOperator(model, data.points);
  const offset = sampler.apply(model.map.offset());
  const signal = axpy(-1, offset, Float64Array.from(data.values));
  const root = Math.sqrt(signal.length);
  const { noise = 0 } = options;
  if (noise > 0 && norm2(signal) <= noise * root) throw aboveSignal(noise, norm2(signal) / root);

  const chosen = choosePenalty(model, sampler, signal, options);
  const scatter = chosen.noise / root;
  const warnings = [...model.warnings, ...(noise > 0 ? checkScatter(noise, scatter, signal.length) : [])];
  if (scatter > (0.7 * norm2(signal)) / root) {
    warnings.push(`Most of the data look like noise to the model, so they say little about the ${setup.unknown}.`);
  }
  // The default method differs from the search only by the stated noise level, so it keeps that Krylov space.
  const reuse = rule.name === "likelihood" && (options.method ?? "tikhonov") === "tikhonov";
  const operator = reuse ? { ...chosen.operator, expansion: () => chosen.likeliest.expansion } : chosen.operator;
  let found: Reconstruction;
  try {
    found = reconstruct(operator, signal, { regularizer, rule, noise: noise > 0 ? noise * root : undefined });
  } catch (error) {
    if (!(error instanceof NoiseLevelError)) throw error;
    throw (error.side === "too-high" ? aboveSignal : outOfReach)(noise, error.limit / root);
  }
  if (!(reuse ? chosen.likeliest : found).settled) {
    warnings.push(
      "The solution was still changing when the Krylov space reached its cap. Try another rule or a higher --penalty.",
    );
  }
  const edges = chosen.edges === "zero" ? "zero on the Dirichlet sides" : "free at the edges";
  return {
    method: regularizer.name,
    rule: rule.name,
    parameter: { name: regularizer.parameter, value: found.parameter },
    axes: model.axes,
    values: [...chosen.basis.apply(found.solution)],
    fitted: axpy(1, operator.apply(found.solution), offset),
    estimatedNoise: scatter,
    settings: { penalty: `derivatives of order ${chosen.order}, ${edges}`, model: model.description },
    warnings,
  };
}
