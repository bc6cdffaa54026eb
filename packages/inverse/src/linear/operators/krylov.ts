import { norm2, normMax, SolveError, scaleVector } from "subdiff/core";
import { bidiagonalSvd } from "./bidiagonal.ts";
import type { ForwardOperator, SingularExpansion } from "./operator.ts";
import { combine, orthogonalise, products, storedExpansion } from "./vectors.ts";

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
  // The diagonal runs one entry ahead of B: that entry measures what B leaves out.
  const diagonal: number[] = [];
  const below: number[] = [];
  let exhausted = size === 0;

  function extend(basis: Float64Array[], lengths: number[], image: Float64Array): void {
    const next = image.slice();
    const length = orthogonalise(basis, next);
    if (!Number.isFinite(length)) throw new SolveError(`The operator gave ${length} at Krylov step ${below.length}.`);
    lengths.push(length);
    if (length <= BREAKDOWN * diagonal[0]) exhausted = true;
    else basis.push(scaleVector(1 / length, next));
  }

  /**
   * The singular triplets of B, but those whose residual in K exceeds their value. Such a one stands for many weak
   * modes and holds all their noise, which a rule would take for one strong signal.
   */
  function trustedExpansion(): SingularExpansion {
    const [rows, columns] = [left.length, below.length];
    if (columns === 0) return storedExpansion(new Float64Array(0), [], [], 0);
    const svd = bidiagonalSvd(diagonal.slice(0, columns), below.slice(0, rows - 1));
    const lastRow = svd.left(new Float64Array(rows).fill(1, rows - 1));
    const residual = (k: number): number =>
      rows > columns ? diagonal[columns] * Math.abs(lastRow[k]) : below[columns - 1];
    const least = BREAKDOWN * normMax(svd.values);
    const kept = [...svd.values.keys()]
      .filter((k) => svd.values[k] > Math.max(residual(k), least))
      .sort((i, j) => svd.values[j] - svd.values[i]);
    return {
      values: Float64Array.from(kept, (k) => svd.values[k]),
      analyse(y) {
        const parts = svd.left(y);
        const coefficients = Float64Array.from(kept, (k) => parts[k]);
        for (const k of kept) parts[k] = 0;
        return { coefficients, outside: norm2(parts) };
      },
      synthesise(coefficients) {
        const all = new Float64Array(columns);
        for (const [i, k] of kept.entries()) all[k] = coefficients[i];
        return svd.right(all);
      },
    };
  }

  if (!exhausted) extend(right, diagonal, operator.adjoint(left[0]));
  return {
    exhausted: () => exhausted,
    grow(steps) {
      while (!exhausted && below.length < steps) {
        extend(left, below, operator.apply(right[right.length - 1]));
        if (!exhausted) extend(right, diagonal, operator.adjoint(left[left.length - 1]));
      }
      const [small, basis] = [trustedExpansion(), [...left]];
      return {
        values: small.values,
        analyse: (y) => small.analyse(products(basis, y)),
        synthesise: (coefficients) => combine(right, small.synthesise(coefficients), operator.columns),
      };
    },
  };
}
