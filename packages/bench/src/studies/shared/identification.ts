import { type FiniteElementBasis, InputError, type Mesh, type Minimum, SolveError } from "subdiff/core";
import {
  type IdentifyOptions,
  identifyCoefficient,
  marchedModel,
  type ObservedModel,
  type OutputLeastSquares,
  outputLeastSquares,
  spaceTerm,
  steadyModel,
} from "subdiff/inverse";
import { type Discretisation, discretise, lagrange, type Problem, type SpaceFunction, steady } from "subdiff/schemes";

/** An example of the two papers that recover a diffusion coefficient by output least squares, with u = 0 on the sides. */
export interface Example {
  readonly dimension: number;
  /** In place of the unit interval or square. */
  mesh?(cells: number): Mesh;
  readonly truth: SpaceFunction;
  readonly source: SpaceFunction;
  /** Missing for a steady problem. */
  readonly evolution?: { readonly time: number; readonly alpha: number; readonly initial: SpaceFunction };
  /** The last share of the time interval that is observed. Without it only the last level is. */
  readonly window?: number;
  /** The constant that a search starts from. */
  readonly start: number;
}

export interface Grid {
  readonly cells: number;
  readonly steps?: number;
}

/** An example on a grid, with P1 for the state and for the coefficient. */
export interface Discrete extends ObservedModel {
  readonly example: Example;
  readonly space: Discretisation;
  readonly basis: FiniteElementBasis;
  readonly rough?: ObservedModel;
  /** The interpolant of the true coefficient. */
  readonly truth: Float64Array;
}

/** The steps of the model behind the Gauss–Newton matrix, for a snapshot and for a window. */
const ROUGH_STEPS = { snapshot: 4, window: 16 };

export function discreteOf(example: Example, { cells, steps = 0 }: Grid): Discrete {
  const { dimension, evolution, window } = example;
  const domain: Problem["domain"] = Array.from({ length: dimension }, () => [0, 1]);
  const elements = lagrange({ degree: 1, quadrature: dimension === 1 ? 5 : 3, mesh: example.mesh?.(cells) });
  const space = discretise(
    { domain, time: 1, diffusion: 0, source: steady(example.source) },
    { space: elements, cells },
  );
  const { basis } = space;
  if (!basis) throw new InputError("The example needs a space with a basis.");
  const term = spaceTerm(basis, "diffusion");
  const shared = { example, space, basis, truth: space.project(example.truth) };
  if (!evolution) return { ...shared, model: steadyModel(space, term), weights: [1] };
  const start = { ...evolution, initial: space.project(evolution.initial, "l2", 0) };
  const observed = (count: number): ObservedModel => ({
    model: marchedModel(space, term, start, { scheme: "cq-bdf1", steps: count }),
    weights: Array.from({ length: count + 1 }, (_, n) =>
      window === undefined ? Number(n === count) : (Number(n > count * (1 - window)) * evolution.time) / count,
    ),
  });
  const few = ROUGH_STEPS[window === undefined ? "snapshot" : "window"];
  return { ...shared, ...observed(steps), rough: steps > few ? observed(few) : undefined };
}

export type Levels = readonly (Float64Array | undefined)[];

export interface Outcome {
  readonly minimum: Minimum;
  /** e_q, in L² against the true coefficient. */
  readonly coefficientError: number;
  /** e_u, in the norm of the misfit against the data without their noise. */
  readonly stateError: number;
}

export interface Experiment {
  readonly penalty: number;
  readonly clean: Levels;
  /** The default is `clean`. */
  readonly data?: Levels;
}

export function functionalOf(discrete: Discrete, { penalty, clean, data = clean }: Experiment): OutputLeastSquares {
  const { space, model, weights, rough } = discrete;
  return { space, model, weights, rough, penalty, data };
}

/** Minimises in the box [0.5, 5]. Unless the options cap the steps, a search that does not converge is an error. */
export function identified(
  discrete: Discrete,
  experiment: Experiment,
  options: Partial<IdentifyOptions> = {},
): Outcome {
  const { space, example } = discrete;
  const start = new Float64Array(space.size).fill(example.start);
  const minimum = identifyCoefficient(functionalOf(discrete, experiment), {
    start,
    bounds: { lower: 0.5, upper: 5 },
    ...options,
  });
  if (!minimum.converged && options.maxIterations === undefined) {
    throw new SolveError(`The search stopped short (${minimum.stopped}) after ${minimum.iterations} steps.`);
  }
  const misfit = outputLeastSquares(functionalOf(discrete, { penalty: 0, clean: experiment.clean }))(minimum.x).value;
  return {
    minimum,
    coefficientError: space.errorMeter(steady(example.truth))(minimum.x, 0),
    stateError: Math.sqrt(2 * misfit),
  };
}
