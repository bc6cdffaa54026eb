import { denseMatrix, norm2, SolveError } from "subdiff/core";
import { matrixExpansion } from "./matrix.ts";
import type { ForwardOperator, SingularExpansion } from "./operator.ts";
import { combine, orthogonalise, products } from "./vectors.ts";

export interface KrylovProjection {
  /** The singular expansion of the operator restricted to the first `steps` Krylov vectors, for these data only. */
  grow(steps: number): SingularExpansion;
  /** Whether the space has stopped growing, so that the restriction loses nothing. */
  exhausted(): boolean;
}

/** A new direction below this share of the first is round-off. */
const BREAKDOWN = 1e-13;

/**
 * Golub–Kahan bidiagonalisation from the data, K·V = U·B, with both bases kept orthonormal.
 * A step costs one product with K and one with its transpose.
 */
export function krylovProjection(operator: ForwardOperator, data: Float64Array): KrylovProjection {
  const size = norm2(data);
  const left: Float64Array[] = [data.map((value) => value / size)];
  const right: Float64Array[] = [];
  const diagonal: number[] = [];
  const below: number[] = [];
  let exhausted = size === 0;

  function extend(basis: Float64Array[], image: Float64Array): number {
    const next = Float64Array.from(image);
    const length = orthogonalise(basis, next);
    if (!Number.isFinite(length)) throw new SolveError(`The operator gave ${length} at Krylov step ${right.length}.`);
    if (length <= BREAKDOWN * (diagonal[0] ?? 0)) exhausted = true;
    else basis.push(next.map((value) => value / length));
    return length;
  }

  return {
    exhausted: () => exhausted,
    grow(steps) {
      while (!exhausted && right.length < steps) {
        const length = extend(right, operator.adjoint(left[right.length]));
        if (exhausted) break;
        diagonal.push(length);
        below.push(extend(left, operator.apply(right[right.length - 1])));
      }
      const bidiagonal = denseMatrix(left.length, right.length, (i, j) =>
        i === j ? diagonal[j] : i === j + 1 ? below[j] : 0,
      );
      const small = matrixExpansion(bidiagonal);
      const basis = [...left];
      return {
        values: small.values,
        analyse: (y) => small.analyse(products(basis, y)),
        synthesise: (coefficients) => combine(right, small.synthesise(coefficients), operator.columns),
      };
    },
  };
}
