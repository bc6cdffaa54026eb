import {
  axpy,
  directSolver,
  InputError,
  multiply,
  multiplyTransposed,
  type SparseMatrix,
  submatrix,
  transposeSparse,
} from "subdiff/core";
import {
  type Discretisation,
  type MarchOptions,
  march,
  type Problem,
  solveOn,
  type TimeFunction,
} from "subdiff/schemes";
import type { ForwardOperator } from "./operator.ts";

export type LinearUnknown = "source" | "initial" | "velocity";

export interface FinalStateOptions {
  readonly unknown: LinearUnknown;
  /** The known time factor of an unknown source. */
  readonly sourceFactor?: TimeFunction;
  /** N. The state is extrapolated from runs of N, 2N and 3N equal steps, each of which is factored once. */
  readonly steps: number;
}

/** u(T) = offset() + apply(unknown), on the nodes. */
export interface FinalStateMap extends Omit<ForwardOperator, "adjoint"> {
  /** Missing where the coefficients depend on time or there is a kernel. */
  readonly adjoint?: ForwardOperator["adjoint"];
  /** The final state that the known source, initial and boundary data give alone. */
  offset(): Float64Array;
  readonly scheme: string;
}

/** A scheme that damps stiff modes, and the two leading powers of τ in its error at a fixed time. */
function schemeFor({ alpha = 1 }: Problem): readonly [string, number, number] {
  if (typeof alpha === "function") return ["l1", 1, 2 - alpha(0) / 2];
  if (alpha <= 1) return [alpha === 1 ? "backward-euler" : "cq-bdf1", 1, 2];
  return ["wave-l1", 1, alpha > 1.95 ? 2 : 2 - alpha / 2];
}

/** The weights of runs with steps τ, τ/2 and τ/3 that sum to 1 and cancel τ^p and τ^q. */
function richardsonWeights(p: number, q: number): number[] {
  const minor = (i: number, j: number): number => i ** -p * j ** -q - j ** -p * i ** -q;
  const weights = [minor(2, 3), minor(3, 1), minor(1, 2)];
  return weights.map((weight) => weight / (weights[0] + weights[1] + weights[2]));
}

/** The space with no data of its own, driven by factor(t)·load. */
function driven(space: Discretisation, load: Float64Array | undefined, factor: TimeFunction): Discretisation {
  const set = (scale: number, out: Float64Array): void => {
    out.fill(0);
    if (load) axpy(scale, load, out);
  };
  return {
    ...space,
    load: (t, out) => set(factor(t), out),
    weightedLoad(times, weights, out) {
      let scale = 0;
      for (let k = 0; k < times.length; k++) scale += weights[k] * factor(times[k]);
      set(scale, out);
    },
    dirichlet(_, out) {
      for (const i of space.fixed) out[i] = 0;
    },
  };
}

function transposed(space: Discretisation): Discretisation {
  if (space.symmetric) return space;
  // The pattern is symmetric, so the transpose keeps it.
  const stiffness = { ...space.mass, values: transposeSparse(space.stiffness(0, new Float64Array(space.size))).values };
  return { ...space, stiffness: () => stiffness };
}

/** Solves M·x = b on the free nodes, with x = 0 on the others. */
function massSolver({ mass, free, size }: Discretisation): (b: Float64Array) => Float64Array {
  const solver = directSolver(submatrix(mass, free, free), { symmetric: true });
  return (b) => {
    const inner = Float64Array.from(free, (i) => b[i]);
    solver.solve(inner, inner);
    const x = new Float64Array(size);
    for (const [k, i] of free.entries()) x[i] = inner[k];
    return x;
  };
}

/**
 * The map from the nodal values of a source, an initial state or a velocity to the final state of a linear problem.
 * With steady coefficients it is φ(M⁻¹A) for a scalar φ, so its transpose M·φ(M⁻¹Aᵀ)·M⁻¹ is one more forward solve.
 */
export function finalStateMap(problem: Problem, space: Discretisation, options: FinalStateOptions): FinalStateMap {
  const { unknown, sourceFactor = () => 1, steps } = options;
  if (space.nonlinear || space.varies.state) {
    const term = space.nonlinear ? "a `nonlinear` term" : "a diffusion that depends on u";
    throw new InputError(`The ${unknown} can be recovered only in a linear equation, and this one has ${term}.`);
  }
  const [scheme, p, q] = schemeFor(problem);
  const weights = richardsonWeights(p, q);
  const extrapolate = (run: (options: MarchOptions) => { values: Float64Array }): Float64Array => {
    const sum = new Float64Array(space.size);
    const kernel = space.integral && { kernel: "implicit" as const };
    for (const [k, weight] of weights.entries())
      axpy(weight, run({ scheme, steps: (k + 1) * steps, ...kernel }).values, sum);
    return sum;
  };
  const respond = (on: Discretisation, vector: Float64Array): Float64Array => {
    const system = driven(on, unknown === "source" ? vector : undefined, sourceFactor);
    const evolution = { time: problem.time, alpha: problem.alpha, ...(unknown !== "source" && { [unknown]: vector }) };
    return extrapolate((settings) => march(system, evolution, settings));
  };
  const onFree = (x: Float64Array): Float64Array => {
    for (const i of space.fixed) x[i] = 0;
    return x;
  };
  let backward: Discretisation | undefined;
  let solveMass: ((b: Float64Array) => Float64Array) | undefined;
  const adjoint = (y: Float64Array): Float64Array => {
    backward ??= transposed(space);
    if (unknown === "source") return multiply(space.mass, respond(backward, y));
    solveMass ??= massSolver(space);
    return onFree(multiply(space.mass, respond(backward, solveMass(y))));
  };
  return {
    rows: space.size,
    columns: space.size,
    scheme,
    apply: (x) => respond(space, unknown === "source" ? multiply(space.mass, x) : onFree(Float64Array.from(x))),
    adjoint: space.varies.time || space.integral ? undefined : adjoint,
    offset: () => extrapolate((settings) => solveOn(space, problem, settings)),
  };
}

/** A sparse matrix as an operator, such as a discretisation's `sampler`. */
export function sparseOperator(matrix: SparseMatrix): ForwardOperator {
  const { rows, columns } = matrix;
  return { rows, columns, apply: (x) => multiply(matrix, x), adjoint: (y) => multiplyTransposed(matrix, y) };
}
