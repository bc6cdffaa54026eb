import { axpy, dot, norm2, scaleVector } from "./vector.ts";

/** Writes A·x to `out`, which is never `x`. */
export type MatrixAction = (x: Float64Array, out: Float64Array) => void;

export interface KrylovOptions {
  /** Stop at ‖b − A·x‖ ≤ tolerance·‖b‖. The default is 1e-10. */
  readonly tolerance?: number;
  /** The default is 10 times the size, and at least 100. */
  readonly maxIterations?: number;
  /** The starting guess, which is left unchanged. The default is 0. */
  readonly start?: Float64Array;
  /** Applies an approximation of A⁻¹. */
  readonly precondition?: MatrixAction;
}

export interface KrylovResult {
  readonly x: Float64Array;
  readonly converged: boolean;
  /** "breakdown": a value was not finite, or A is singular, or (in conjugate gradients) not positive definite. */
  readonly stopped: "converged" | "max-iterations" | "stagnation" | "breakdown";
  readonly iterations: number;
  /** ‖b − A·x‖ / ‖b‖; conjugate gradients give the value of their recurrence. */
  readonly residual: number;
}

function residualOf(apply: MatrixAction, b: Float64Array, x: Float64Array, out: Float64Array): Float64Array {
  apply(x, out);
  for (let i = 0; i < b.length; i++) out[i] = b[i] - out[i];
  return out;
}

function outcome(
  x: Float64Array,
  stopped: KrylovResult["stopped"],
  iterations: number,
  residual: number,
): KrylovResult {
  return { x, converged: stopped === "converged", stopped, iterations, residual };
}

/** Preconditioned conjugate gradients, for a symmetric positive definite A. */
export function conjugateGradient(apply: MatrixAction, b: Float64Array, options: KrylovOptions = {}): KrylovResult {
  const n = b.length;
  const { tolerance = 1e-10, maxIterations = Math.max(100, 10 * n), start, precondition } = options;
  const size = norm2(b);
  if (size === 0) return outcome(new Float64Array(n), "converged", 0, 0);
  const x = start ? start.slice() : new Float64Array(n);
  // The residual is kept relative to ‖b‖, so that its square can neither overflow nor underflow.
  const residual = scaleVector(1 / size, start ? residualOf(apply, b, x, new Float64Array(n)) : b.slice());
  const smoothed = precondition ? new Float64Array(n) : residual;
  const [direction, image] = [new Float64Array(n), new Float64Array(n)];
  for (let iteration = 0, previous = Infinity; ; iteration++) {
    const relative = norm2(residual);
    if (relative <= tolerance) return outcome(x, "converged", iteration, relative);
    if (iteration >= maxIterations) return outcome(x, "max-iterations", iteration, relative);
    precondition?.(residual, smoothed);
    const energy = dot(residual, smoothed);
    axpy(1, smoothed, scaleVector(energy / previous, direction));
    apply(direction, image);
    const step = energy / dot(direction, image);
    if (!(energy > 0 && step > 0 && step < Infinity)) return outcome(x, "breakdown", iteration, relative);
    axpy(step * size, direction, x);
    axpy(-step, image, residual);
    previous = energy;
  }
}

/** One cycle of GMRES: the combination of Krylov vectors with the least residual, and the number of vectors used. */
function arnoldiCycle(
  apply: MatrixAction,
  residual: Float64Array,
  length: number,
  target: number,
): { combination: Float64Array; used: number } {
  const rotated = [norm2(residual)];
  const basis = [scaleVector(1 / rotated[0], residual)];
  const triangle: number[][] = [];
  const rotations: [number, number][] = [];
  for (let j = 0; j < length && Math.abs(rotated[j]) > target; j++) {
    const next = new Float64Array(residual.length);
    apply(basis[j], next);
    const column = basis.map((vector) => {
      const share = dot(vector, next);
      axpy(-share, vector, next);
      return share;
    });
    rotations.forEach(([cos, sin], i) => {
      [column[i], column[i + 1]] = [cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]];
    });
    const rest = norm2(next);
    const radius = Math.hypot(column[j], rest);
    if (!(radius > 0 && radius < Infinity)) break;
    const [cos, sin] = [column[j] / radius, rest / radius];
    column[j] = radius;
    triangle.push(column);
    rotations.push([cos, sin]);
    rotated.push(-sin * rotated[j]);
    rotated[j] *= cos;
    basis.push(scaleVector(1 / rest, next));
  }
  const combination = new Float64Array(residual.length);
  for (let j = triangle.length - 1; j >= 0; j--) {
    const weight = rotated[j] / triangle[j][j];
    for (let i = 0; i < j; i++) rotated[i] -= triangle[j][i] * weight;
    axpy(weight, basis[j], combination);
  }
  return { combination, used: triangle.length };
}

/** GMRES, restarted every `restart` (50) iterations and preconditioned on the right, so that it tests true residuals. */
export function gmres(
  apply: MatrixAction,
  b: Float64Array,
  options: KrylovOptions & { readonly restart?: number } = {},
): KrylovResult {
  const n = b.length;
  const { tolerance = 1e-10, maxIterations = Math.max(100, 10 * n), restart = 50, start, precondition } = options;
  const size = norm2(b);
  if (size === 0) return outcome(new Float64Array(n), "converged", 0, 0);
  const x = start ? start.slice() : new Float64Array(n);
  const [residual, work] = [new Float64Array(n), new Float64Array(n)];
  const smooth = (vector: Float64Array): Float64Array => {
    precondition?.(vector, work);
    return precondition ? work : vector;
  };
  for (let iterations = 0, previous = Infinity; ; ) {
    const relative = norm2(residualOf(apply, b, x, residual)) / size;
    if (relative <= tolerance) return outcome(x, "converged", iterations, relative);
    if (!Number.isFinite(relative)) return outcome(x, "breakdown", iterations, relative);
    if (iterations >= maxIterations) return outcome(x, "max-iterations", iterations, relative);
    if (relative >= previous) return outcome(x, "stagnation", iterations, relative);
    const length = Math.min(restart, n, maxIterations - iterations);
    const { combination, used } = arnoldiCycle((v, out) => apply(smooth(v), out), residual, length, tolerance * size);
    if (used === 0) return outcome(x, "breakdown", iterations, relative);
    axpy(1, smooth(combination), x);
    iterations += used;
    previous = relative;
  }
}
