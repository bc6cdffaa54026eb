import { InputError, SolveError } from "../errors.ts";
import { denseCholesky } from "../linalg/decompositions.ts";
import { type DenseMatrix, denseMatrix } from "../linalg/dense.ts";
import { conjugateGradient, type MatrixAction } from "../linalg/krylov.ts";
import { dot, norm2, scaleVector } from "../linalg/vector.ts";
import { backtrack, descend, failure, type Position } from "./descent.ts";
import { actionOf, addModels } from "./least-squares.ts";
import { type Bounds, type MinimiseOptions, type Minimum, type Objective, withoutEntries } from "./objective.ts";

export interface NewtonOptions extends MinimiseOptions {
  readonly bounds?: Bounds;
  /** For a matrix-free Hessian: an approximation of its inverse. */
  readonly precondition?: MatrixAction;
  /** For a matrix-free Hessian: the relative residual of the inner conjugate gradients. The default is 1e-4. */
  readonly innerTolerance?: number;
  readonly maxInnerIterations?: number;
}

export interface GaussNewtonOptions extends NewtonOptions {
  /** A matrix added to the Hessian and not to the functional: it shortens the steps and leaves their limit alone. */
  damping?(x: Float64Array): DenseMatrix | MatrixAction;
  /** Take every step in full, even uphill. The default halves it until the value falls. */
  readonly fullSteps?: boolean;
}

type Model = DenseMatrix | MatrixAction;

function hessianAt({ evaluation }: Position): Model {
  if (!evaluation.hessian) throw new InputError("This method needs a functional with `hessian`; see `leastSquares`.");
  return evaluation.hessian();
}

/** Solves H·d = −gradient for the entries that are not held on a bound. */
function newtonDirection(model: Model, { gradient, active }: Position, options: NewtonOptions): Float64Array {
  const right = scaleVector(-1, gradient.slice());
  if (typeof model !== "function") {
    const held = new Set(active);
    const entry = (i: number, j: number): number =>
      held.has(i) || held.has(j) ? Number(i === j) : model.values[i * model.columns + j];
    try {
      return denseCholesky(held.size ? denseMatrix(model.rows, model.rows, entry) : model).solve(right);
    } catch (error) {
      // A semidefinite model still has a least-norm step, which conjugate gradients find.
      if (!(error instanceof SolveError)) throw error;
    }
  }
  const restricted =
    (action: MatrixAction): MatrixAction =>
    (x, out) => {
      action(x, out);
      withoutEntries(out, active);
    };
  const { x } = conjugateGradient(restricted(actionOf(model)), right, {
    tolerance: options.innerTolerance ?? 1e-4,
    maxIterations: options.maxInnerIterations,
    precondition: options.precondition && restricted(options.precondition),
  });
  if (!(norm2(x) > 0)) throw new SolveError("The Gauss–Newton model is not positive definite, or not finite.");
  return x;
}

/** Whether a step is so short that the search is over, even if the value is too flat to confirm it. */
function negligible(direction: Float64Array, { x }: Position, { stepTolerance = 1e-10 }: MinimiseOptions): boolean {
  return norm2(direction) <= stepTolerance * norm2(x);
}

/** Gauss–Newton in a box, with step halving. The default cap is 100 steps. */
export function gaussNewton(objective: Objective, start: ArrayLike<number>, options: GaussNewtonOptions = {}): Minimum {
  return descend(objective, start, { ...options, maxIterations: options.maxIterations ?? 100 }, (position) => {
    const model = addModels(hessianAt(position), options.damping?.(position.x));
    const direction = newtonDirection(model, position, options);
    if (!options.fullSteps && !negligible(direction, position, options)) return backtrack(position, direction, 1);
    const next = position.move(direction, 1);
    if (!next) throw new SolveError("A full Gauss–Newton step led to a point where the functional is not finite.");
    return next;
  });
}

/** μ·D, with D the diagonal of a dense model (Marquardt's scaling), or its curvature along the gradient times I. */
function dampingOf(model: Model, { gradient }: Position): (mu: number) => Model {
  const size = gradient.length;
  if (typeof model !== "function") {
    const diagonal = Float64Array.from(gradient, (_, i) => model.values[i * size + i]);
    const floor = 1e-14 * norm2(diagonal);
    return (mu) => denseMatrix(size, size, (i, j) => (i === j ? mu * Math.max(diagonal[i], floor) : 0));
  }
  const image = new Float64Array(size);
  model(gradient, image);
  const scale = dot(gradient, image) / dot(gradient, gradient);
  return (mu) => (x, out) => void scaleVector(mu * scale, x, out);
}

/**
 * Levenberg–Marquardt in a box: (H + μ·D)·d = −gradient, where μ follows the ratio of the actual to the promised
 * decrease (Nielsen's rule). The default cap is 200 steps.
 */
export function levenbergMarquardt(
  objective: Objective,
  start: ArrayLike<number>,
  options: NewtonOptions = {},
): Minimum {
  let mu = 1e-3;
  return descend(objective, start, { ...options, maxIterations: options.maxIterations ?? 200 }, (position) => {
    const model = hessianAt(position);
    const damping = dampingOf(model, position);
    const { value } = position.evaluation;
    const image = new Float64Array(start.length);
    let firstPromise = 0;
    for (let attempt = 0; attempt < 12; attempt++) {
      const direction = newtonDirection(addModels(model, damping(mu)), position, options);
      actionOf(model)(direction, image);
      const promised = -dot(position.gradient, direction) - dot(direction, image) / 2;
      firstPromise ||= promised;
      const next = position.move(direction, 1);
      if (next && attempt === 0 && mu < 1 && negligible(direction, position, options)) return next;
      const gain = next ? (value - next.evaluation.value) / promised : 0;
      if (next && gain > 0) {
        mu *= Math.max(1 / 3, 1 - (2 * gain - 1) ** 3);
        return { ...next, shortened: true };
      }
      mu *= 2 ** (attempt + 1);
    }
    return failure(firstPromise, value);
  });
}
