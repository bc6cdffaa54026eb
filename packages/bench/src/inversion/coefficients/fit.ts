import {
  axpy,
  type DenseMatrix,
  denseMatrix,
  denseMultiply,
  dot,
  type Evaluation,
  gaussNewton,
  leastSquares,
  norm2,
  normMax,
  type Objective,
  SolveError,
} from "subdiff/core";
import { matrixOfAction, type NoiseLevelError, type ParameterRule } from "subdiff/inverse";
import type { InvertOptions } from "../recovery.ts";
import type { MeasurementModel } from "./model.ts";
import type { Modes } from "./modes.ts";
import { chooseWeight, type Linearised, linearised } from "./weight.ts";

/** The unknown as centre + Σ c·mode, or as centre·exp(Σ c·mode) where it must be positive. */
export interface Expansion {
  readonly modes: Modes;
  readonly centre: number;
  readonly positive: boolean;
  /** The size of Σ c·mode that would change the unknown altogether. */
  readonly unit: number;
}

export function expanded({ centre, positive }: Expansion, modes: DenseMatrix, c: Float64Array): Float64Array {
  return denseMultiply(modes, c).map((sum) => (positive ? centre * Math.exp(sum) : centre + sum));
}

export interface FitRequest extends Pick<InvertOptions, "noise" | "onProgress"> {
  readonly expansion: Expansion;
  readonly coarse: MeasurementModel;
  readonly fine: MeasurementModel;
  readonly data: Float64Array;
  /** The orders of the penalty to choose from. */
  readonly orders: readonly number[];
  readonly rule: ParameterRule;
}

export interface Fit {
  readonly coefficients: Float64Array;
  readonly weight: number;
  readonly linearised: Linearised;
  readonly iterations: number;
  /** Why the rule could not be applied, if it could not. */
  readonly objection?: NoiseLevelError;
}

const MOST_ITERATIONS = 60;
/** The weight may fall by this factor a step, so that each linearisation holds over its step. */
const WEIGHT_FALL = 100;
/** A rule may hop between two weights for ever, so after this many steps at its weight the choice stands. */
const FREE_CHOICES = 6;
/** As a share of the greatest singular value squared: below it the normal equations lose their digits. */
const LEAST_WEIGHT = 1e-15;

/** ½·weight·Σ (c/scales)². */
function quadratic(weight: number, scales: Float64Array): Objective {
  const diagonal = scales.map((scale) => weight / scale ** 2);
  return (c): Evaluation => {
    const gradient = c.map((value, k) => value * diagonal[k]);
    const hessian = (): DenseMatrix => denseMatrix(c.length, c.length, (i, j) => (i === j ? diagonal[i] : 0));
    return { value: dot(c, gradient) / 2, gradient: () => gradient, hessian };
  };
}

/** The coarse model as a function of the modes' coefficients. It keeps the last point, which a step returns to. */
function inModes(
  expansion: Expansion,
  model: MeasurementModel,
): (c: Float64Array) => { predicted: Float64Array; jacobian(): DenseMatrix } {
  const modes = expansion.modes.at(model.nodes);
  let last: { c: Float64Array; predicted: Float64Array; jacobian(): DenseMatrix } | undefined;
  return (c) => {
    if (last?.c.every((value, k) => value === c[k])) return last;
    const q = expanded(expansion, modes, c);
    const predicted = model.predict(q);
    let matrix: DenseMatrix | undefined;
    const jacobian = (): DenseMatrix => {
      if (matrix) return matrix;
      const derivative = model.derivative(q);
      const apply = (d: Float64Array): Float64Array =>
        derivative(denseMultiply(modes, d).map((value, i) => (expansion.positive ? value * q[i] : value)));
      matrix = matrixOfAction({ rows: predicted.length, columns: modes.columns, apply });
      return matrix;
    };
    last = { c, predicted, jacobian };
    return last;
  };
}

/**
 * Gauss–Newton on the Tikhonov functional. Each step asks the rule for the weight of the linearised problem. The
 * search runs on the coarse model, against data that are corrected by its distance from the fine one, so the limit
 * fits the fine model at the cost of one fine solve a step.
 */
export function fitFunction(request: FitRequest): Fit {
  const { expansion, fine, data, orders, rule, noise, onProgress } = request;
  const { modes } = expansion;
  const coarse = inModes(expansion, request.coarse);
  const fineModes = modes.at(fine.nodes);
  let c: Float64Array = new Float64Array(modes.count);
  let choice: (ReturnType<typeof chooseWeight> & { order: number }) | undefined;
  for (let iterations = 1, free = FREE_CHOICES, fall = WEIGHT_FALL; iterations <= MOST_ITERATIONS; iterations++) {
    const here = coarse(c);
    const residual = axpy(-1, fine.predict(expanded(expansion, fineModes, c)), data.slice());
    const misfit = norm2(residual) / Math.sqrt(data.length);
    onProgress?.(
      iterations - 1,
      Math.max(8, iterations + 1),
      `Gauss–Newton step ${iterations}, residual ${misfit.toExponential(1)}`,
    );
    const jacobian = here.jacobian();
    const right = axpy(1, residual, denseMultiply(jacobian, c));
    const best = (choice && free <= 0 ? [choice.order] : orders)
      .map((order) => linearised(jacobian, right, order, modes.scales(order)))
      .reduce((a, b) => (b.deviance < a.deviance ? b : a));
    if (!choice || free > 0) choice = { ...chooseWeight(best, rule, noise), order: best.order };
    const top = best.path.largest ** 2;
    const wanted = Math.max(choice.weight, LEAST_WEIGHT * top);
    const weight = Math.max(wanted, top / fall);

    const target = axpy(1, here.predicted, residual);
    const objective = leastSquares(
      (x) => {
        const at = coarse(x);
        return { residual: axpy(-1, target, at.predicted.slice()), jacobian: at.jacobian };
      },
      { penalty: quadratic(weight, best.scales) },
    );
    const full = best.expansion.synthesise(best.path.at(weight).solution).map((z, k) => z * best.scales[k] - c[k]);
    const step = gaussNewton(objective, c, { maxIterations: 1 });
    const moved = norm2(axpy(-1, c, step.x.slice()));
    c = step.x;
    if (weight > wanted) {
      if (moved > 0.2 * norm2(full) || moved === 0) fall *= WEIGHT_FALL;
      continue;
    }
    free--;
    // The step's length in standard deviations of the result, and as a share of the unknown.
    const inDeviations =
      Math.hypot(
        norm2(denseMultiply(jacobian, full)),
        Math.sqrt(weight) * norm2(full.map((value, k) => value / best.scales[k])),
      ) / best.scatter;
    if (inDeviations < 0.5 || normMax(denseMultiply(fineModes, full)) < 1e-4 * expansion.unit) {
      return { coefficients: c, weight, linearised: best, iterations, objection: choice.objection };
    }
  }
  throw new SolveError(
    `Gauss–Newton has not settled after ${MOST_ITERATIONS} steps. The problem file may not describe the data; if it does, regularise more, by a greater --noise or --parameter.`,
  );
}
