import { type DenseMatrix, denseMatrix, denseMultiply, denseMultiplyTransposed } from "../linalg/dense.ts";
import type { MatrixAction } from "../linalg/krylov.ts";
import { denseProduct } from "../linalg/product.ts";
import { axpy, dot } from "../linalg/vector.ts";
import type { Evaluation, Objective } from "./objective.ts";

/** A Jacobian J that is never formed. Both methods return a new vector. */
export interface JacobianAction {
  apply(direction: Float64Array): Float64Array;
  transpose(residual: Float64Array): Float64Array;
}

export interface Residual {
  /** r(x): the model minus the data, weighted. */
  readonly residual: Float64Array;
  /** Forward differences stand in where it is missing. */
  jacobian?(): DenseMatrix | JacobianAction;
}

export interface LeastSquaresOptions {
  /** Added to ½‖r‖². Its evaluations need `hessian`; any positive model will do, such as a lagged diffusivity. */
  readonly penalty?: Objective;
  /** The absolute step of the forward differences. The default is 1e-7·max(|xⱼ|, 1). */
  readonly differenceStep?: number;
}

function differenceJacobian(
  map: (x: Float64Array) => Residual,
  x: Float64Array,
  at: Float64Array,
  step?: number,
): DenseMatrix {
  const jacobian = denseMatrix(at.length, x.length);
  for (let j = 0; j < x.length; j++) {
    const moved = x.slice();
    moved[j] += step ?? 1e-7 * Math.max(Math.abs(x[j]), 1);
    const { residual } = map(moved);
    for (let i = 0; i < at.length; i++) jacobian.values[i * x.length + j] = (residual[i] - at[i]) / (moved[j] - x[j]);
  }
  return jacobian;
}

export function actionOf(matrix: DenseMatrix | MatrixAction): MatrixAction {
  return typeof matrix === "function" ? matrix : (x, out) => void denseMultiply(matrix, x, out);
}

/** A + B, which is dense if both are. */
export function addModels(a: DenseMatrix | MatrixAction, b?: DenseMatrix | MatrixAction): DenseMatrix | MatrixAction {
  if (!b) return a;
  if (typeof a !== "function" && typeof b !== "function") return { ...a, values: axpy(1, b.values, a.values.slice()) };
  const [first, second] = [actionOf(a), actionOf(b)];
  return (x, out) => {
    const part = new Float64Array(x.length);
    first(x, out);
    second(x, part);
    axpy(1, part, out);
  };
}

/** The functional ½‖r(x)‖² + penalty(x), with the Gauss–Newton model JᵀJ + penalty″ of its Hessian. */
export function leastSquares(map: (x: Float64Array) => Residual, options: LeastSquaresOptions = {}): Objective {
  return (x: Float64Array): Evaluation => {
    const state = map(x);
    const { residual } = state;
    const penalty = options.penalty?.(x);
    let kept: DenseMatrix | JacobianAction | undefined;
    const jacobian = (): DenseMatrix | JacobianAction => {
      kept ??= state.jacobian?.() ?? differenceJacobian(map, x, residual, options.differenceStep);
      return kept;
    };
    return {
      value: dot(residual, residual) / 2 + (penalty?.value ?? 0),
      gradient(): Float64Array {
        const j = jacobian();
        const gradient = "apply" in j ? j.transpose(residual) : denseMultiplyTransposed(j, residual);
        return penalty ? axpy(1, penalty.gradient(), gradient) : gradient;
      },
      curvature(direction: Float64Array): number {
        const j = jacobian();
        const image = "apply" in j ? j.apply(direction) : denseMultiply(j, direction);
        const bent = new Float64Array(x.length);
        if (penalty?.hessian) actionOf(penalty.hessian())(direction, bent);
        return dot(image, image) + dot(direction, bent);
      },
      hessian(): DenseMatrix | MatrixAction {
        const j = jacobian();
        const normal: DenseMatrix | MatrixAction =
          "apply" in j ? (d, out) => out.set(j.transpose(j.apply(d))) : denseProduct(j, j, { transposeA: true });
        return addModels(normal, penalty?.hessian?.());
      },
    };
  };
}
