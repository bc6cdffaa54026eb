import { SolveError } from "../errors.ts";
import { axpy, dot, norm2, requireFinite } from "../linalg/vector.ts";
import {
  type Bounds,
  type Box,
  boxOf,
  type Evaluation,
  type MinimiseOptions,
  type Minimum,
  type Objective,
  type StopReason,
  tryEvaluation,
  withoutEntries,
} from "./objective.ts";

export interface Point {
  readonly x: Float64Array;
  readonly evaluation: Evaluation;
}

/** What a method knows when it takes a step. */
export interface Position extends Point {
  /** With 0 at the `active` entries, which are held on their bounds. */
  readonly gradient: Float64Array;
  readonly active: readonly number[];
  /** ‖gradient‖ as a share of the first one. */
  readonly reduction: number;
  /** The point x + length·direction, clipped to the box; nothing where the functional is not finite. */
  move(direction: Float64Array, length: number): Point | undefined;
}

/** The next point, with `shortened` if a search cut the step; or the reason why there is none. */
export type Step = (Point & { readonly shortened?: boolean }) | "rounding" | "stalled";

/** A value made of long sums and linear solves is not trusted beyond this relative change. */
const VALUE_RESOLUTION = 1e-10;

/** Why a search failed, given the decrease that the model promised. */
export function failure(promised: number, value: number): "rounding" | "stalled" {
  return Math.abs(promised) <= VALUE_RESOLUTION * Math.abs(value) ? "rounding" : "stalled";
}

/** Halves the step until the value falls by a share of what the gradient promises (Armijo's rule along the clipped path). */
export function backtrack(position: Position, direction: Float64Array, first: number): Step {
  const { x, gradient, evaluation } = position;
  const promised = first * dot(gradient, direction);
  for (let halvings = 0, length = first; halvings < 40; halvings++, length /= 2) {
    const trial = position.move(direction, length);
    if (!trial) continue;
    const slope = dot(gradient, axpy(-1, x, trial.x.slice()));
    const change = trial.evaluation.value - evaluation.value;
    if (change < 0 && change <= 1e-4 * slope) return { ...trial, shortened: halvings > 0 };
    if (failure(length * (promised / first), evaluation.value) === "rounding") break;
  }
  return failure(promised, evaluation.value);
}

/**
 * A search along a descent direction. Its first step is the minimiser of a parabola: from the functional's own
 * curvature, or else from the slope at the trial length `guess`. It is exact for a quadratic.
 */
export function lineSearch(position: Position, direction: Float64Array, guess: number): Step {
  const slope = dot(position.gradient, direction);
  let curvature = position.evaluation.curvature?.(direction);
  if (curvature === undefined) {
    const probe = position.move(direction, guess);
    if (!probe) return backtrack(position, direction, guess / 2);
    curvature = (dot(probe.evaluation.gradient(), direction) - slope) / guess;
  }
  return backtrack(position, direction, curvature > 0 && curvature < Infinity ? -slope / curvature : 4 * guess);
}

/** A trial length that knows no scale but the problem's own: a step of 1 % of x, or one that would remove the value. */
export function firstGuess({ x, gradient, evaluation }: Position, direction: Float64Array): number {
  return (0.01 * norm2(x)) / norm2(direction) || Math.abs(evaluation.value / dot(gradient, direction)) || 1;
}

/** The loop that all gradient methods share: the box, the stopping tests, the count and the progress. */
export function descend(
  objective: Objective,
  start: ArrayLike<number>,
  options: MinimiseOptions & { readonly bounds?: Bounds; readonly maxIterations: number },
  step: (position: Position) => Step,
): Minimum {
  const { tolerance = 1e-8, stepTolerance = 1e-10, maxIterations } = options;
  const box: Box = boxOf(start.length, options.bounds);
  let x = box.clip(Float64Array.from(start));
  let evaluation = objective(x);
  if (!Number.isFinite(evaluation.value)) throw new SolveError(`The functional is ${evaluation.value} at the start.`);
  let [iterations, evaluations, firstSize] = [0, 1, 0];
  const finish = (stopped: StopReason): Minimum => {
    const converged = stopped === "gradient" || stopped === "step" || stopped === "rounding";
    return { x, value: evaluation.value, iterations, evaluations, stopped, converged };
  };
  const move = (direction: Float64Array, length: number): Point | undefined => {
    const next = box.clip(axpy(length, direction, x.slice()));
    evaluations++;
    const found = tryEvaluation(objective, next);
    return found && { x: next, evaluation: found };
  };
  while (iterations < maxIterations) {
    const gradient = evaluation.gradient().slice();
    requireFinite(gradient, `The gradient after ${iterations} steps`);
    const active = box.active(x, gradient);
    const size = norm2(withoutEntries(gradient, active));
    firstSize ||= size;
    if (size <= tolerance * firstSize) return finish("gradient");
    const next = step({ x, evaluation, gradient, active, reduction: size / firstSize, move });
    if (typeof next === "string") return finish(next);
    const length = norm2(axpy(-1, x, next.x.slice()));
    ({ x, evaluation } = next);
    iterations++;
    const halt = options.onProgress?.({ iteration: iterations, x, value: evaluation.value, step: length });
    if (halt === true) return finish("callback");
    if (!next.shortened && length <= stepTolerance * norm2(x)) return finish("step");
  }
  return finish("max-iterations");
}
