import {
  axpy,
  dot,
  evaluationMatrix,
  type FiniteElementBasis,
  InputError,
  type Mesh,
  type Minimum,
  multiply,
  normMax,
  type Random,
  SolveError,
} from "subdiff/core";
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
import type { Finding } from "../../verify/study.ts";
import { allOf, atMost } from "./findings.ts";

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

/** The solution under the true coefficient. */
export interface Reference {
  readonly basis: FiniteElementBasis;
  /** Of a snapshot only the last one is kept. */
  readonly levels: readonly Float64Array[];
  /** max |u|, the unit of the noise. */
  readonly peak: number;
}

export function referenceOf(example: Example, grid: Grid): Reference {
  const { basis, model, truth } = discreteOf(example, grid);
  const levels = model(truth).levels.slice(example.window === undefined ? -1 : 0);
  return { basis, levels, peak: Math.max(...levels.map(normMax)) };
}

export function valueAt({ basis, levels }: Pick<Reference, "basis" | "levels">, ...point: number[]): number {
  return multiply(evaluationMatrix(basis, Float64Array.from(point)), levels[levels.length - 1])[0];
}

export type Levels = readonly (Float64Array | undefined)[];

/** The reference at the nodes and observed levels of a coarser grid, `lag` steps before each, linear in time. */
export function sampled({ basis, levels }: Reference, { space, weights }: Discrete, lag = 0): Levels {
  const sampler = evaluationMatrix(basis, space.nodes, "extend");
  return weights.map((weight, n) => {
    if (weight === 0) return undefined;
    const place = levels.length > 1 ? ((levels.length - 1) * (n - lag)) / (weights.length - 1) : 0;
    const [before, after] = [Math.floor(place), Math.ceil(place)].map((k) => multiply(sampler, levels[k]));
    const values = before.map((value, i) => value + (place % 1) * (after[i] - value));
    for (const node of space.fixed) values[node] = 0;
    return values;
  });
}

/** Adds independent normal noise of this size at the interior nodes. */
export function withNoise(clean: Levels, { free }: Discretisation, size: number, random: Random): Levels {
  return clean.map((level) => {
    const noisy = level?.slice();
    if (noisy) for (const node of free) noisy[node] += size * random.normal();
    return noisy;
  });
}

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

/** J(minimiser) ≤ J(interpolant of the truth): what the error bounds start from, and what a stalled search fails. */
export function beatsTruth(discrete: Discrete, experiment: Experiment): Finding {
  const atTruth = outputLeastSquares(functionalOf(discrete, experiment))(discrete.truth).value;
  return atMost("the ratio of the two values", identified(discrete, experiment).minimum.value / atTruth, 1);
}

/** Compares the adjoint with a central difference and with the linearisation, at a random point and direction. */
export function derivativesAgree(discrete: Discrete, random: Random): Finding {
  const { truth, model } = discrete;
  const draw = (): Float64Array => truth.map(() => random.uniform());
  const objective = outputLeastSquares(functionalOf(discrete, { penalty: 1e-7, clean: model(truth).levels }));
  const [q, d] = [axpy(1, truth, draw()), draw()];
  const [above, below] = [1e-4, -1e-4].map((h) => objective(axpy(h, d, q.slice())).value);
  const state = model(q);
  const loads = state.levels.map(draw);
  const forward = state.linearise(d).reduce((sum, w, n) => sum + dot(w, loads[n]), 0);
  return allOf(
    atMost(
      "the relative gap to the difference",
      Math.abs((above - below) / 2e-4 / dot(objective(q).gradient(), d) - 1),
      1e-6,
    ),
    atMost("to the linearisation", Math.abs(dot(d, state.adjoint(loads)) / forward - 1), 1e-11),
  );
}
