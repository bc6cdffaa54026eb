import {
  axpy,
  type Bounds,
  directSolver,
  dot,
  type Evaluation,
  gaussNewton,
  InputError,
  type MatrixAction,
  type MinimiseOptions,
  type Minimum,
  multiply,
  type Objective,
  projectedCg,
  scaleVector,
} from "subdiff/core";
import type { Discretisation } from "subdiff/schemes";
import type { CoefficientModel, CoefficientState } from "./state.ts";

/** A model, and the weight of each of its levels in the misfit: 0 where it is not observed. */
export interface ObservedModel {
  readonly model: CoefficientModel;
  readonly weights: readonly number[];
}

/** J(q) = ½·Σ weights[n]·‖Uⁿ(q) − data[n]‖² + ½·penalty·‖grad q‖² in L², for q in the space of the state. */
export interface OutputLeastSquares extends ObservedModel {
  readonly space: Discretisation;
  /** Nodal values, for each level that has a weight. */
  readonly data: readonly (Float64Array | undefined)[];
  readonly penalty: number;
  /** A cheaper model, as with fewer steps, for the Hessian alone. It changes the speed of a search, not its limit. */
  readonly rough?: ObservedModel;
}

function checkFunctional({ space, weights, data, penalty }: OutputLeastSquares): void {
  if (!weights.some((weight) => weight > 0)) throw new InputError("No level is observed. Give one a weight above 0.");
  if (!(penalty >= 0 && penalty < Infinity)) throw new InputError(`The penalty is ${penalty}, but must be 0 or more.`);
  const lacking = weights.findIndex((weight, n) => weight > 0 && data[n]?.length !== space.size);
  if (lacking >= 0) throw new InputError(`Level ${lacking} is observed, and needs data at all ${space.size} nodes.`);
}

/** The functional with its exact gradient, by one adjoint solve, and the Gauss–Newton model of its Hessian. */
export function outputLeastSquares(functional: OutputLeastSquares): Objective {
  checkFunctional(functional);
  const { space, model, weights, data, penalty, rough } = functional;
  const roughness = space.laplacian();
  type Levels = readonly (Float64Array | undefined)[];
  const weighted = (levels: Levels, by: readonly number[]): Levels =>
    levels.map((u, n) => (u && by[n] > 0 ? scaleVector(by[n], multiply(space.mass, u)) : undefined));
  const paired = (levels: Levels, loads: Levels): number =>
    loads.reduce((sum, load, n) => (load && levels[n] ? sum + dot(load, levels[n]) : sum), 0);
  const normal =
    (state: CoefficientState, by: readonly number[]): MatrixAction =>
    (d, out) =>
      axpy(1, state.adjoint(weighted(state.linearise(d), by)), scaleVector(penalty, multiply(roughness, d, out)));
  return (q): Evaluation => {
    const state = model(q);
    if (weights.length !== state.levels.length) {
      throw new InputError(`There are ${weights.length} weights for ${state.levels.length} levels. Give one a level.`);
    }
    const residuals = state.levels.map((u, n) =>
      weights[n] > 0 && data[n] ? axpy(-1, data[n], u.slice()) : undefined,
    );
    const loads = weighted(residuals, weights);
    // The penalty ignores constants. Taking one off first keeps the digits that its stencil would cancel.
    const varying = q.map((value) => value - q[0]);
    const bent = multiply(roughness, varying);
    return {
      value: (paired(residuals, loads) + penalty * dot(varying, bent)) / 2,
      gradient: () => axpy(penalty, bent, state.adjoint(loads)),
      curvature(d: Float64Array): number {
        const change = state.linearise(d);
        return paired(change, weighted(change, weights)) + penalty * dot(d, multiply(roughness, d));
      },
      hessian: () => (rough ? normal(rough.model(q), rough.weights) : normal(state, weights)),
    };
  };
}

export interface IdentifyOptions extends MinimiseOptions {
  readonly start: Float64Array;
  readonly bounds?: Bounds;
  /**
   * The default, Gauss–Newton, converges in a few steps. "projected-cg" is the method of Jin and Zhou and of Jin, Lu,
   * Quan and Zhou: Fletcher–Reeves on the H¹ gradient. It needs hundreds of steps under a small penalty.
   */
  readonly method?: "gauss-newton" | "projected-cg";
}

/** Minimises the functional over the nodal values of the coefficient. Gauss–Newton stops at a `stepTolerance` of 1e-6. */
export function identifyCoefficient(functional: OutputLeastSquares, options: IdentifyOptions): Minimum {
  const { start, method = "gauss-newton", ...rest } = options;
  const { space } = functional;
  const objective = outputLeastSquares(functional);
  const h1 = { ...space.mass, values: axpy(1, space.laplacian().values, space.mass.values.slice()) };
  const riesz = directSolver(h1, { symmetric: true, coordinates: space.nodes }).solve;
  // The first gradient is dominated by the few directions that the data fix, so its fall says little of the others.
  // For the same reason a short step of conjugate gradients does not mean that the minimiser is near.
  const stopping = { tolerance: 0, stepTolerance: method === "projected-cg" ? 0 : 1e-6, ...rest };
  if (method === "projected-cg")
    return projectedCg(objective, start, { ...stopping, riesz, formula: "fletcher-reeves" });
  if (method !== "gauss-newton")
    throw new InputError(`There is no method "${method}". Give gauss-newton or projected-cg.`);
  return gaussNewton(objective, start, { ...stopping, precondition: riesz, innerTolerance: 1e-3 });
}
