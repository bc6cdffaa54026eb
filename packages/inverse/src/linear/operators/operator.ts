import { dot, InputError, norm2, type Random } from "subdiff/core";

/** K = Σ σᵢ·uᵢ·vᵢᵀ with orthonormal uᵢ and vᵢ, in the order in which a truncation keeps them. */
export interface SingularExpansion {
  /** The σᵢ, all positive. */
  readonly values: Float64Array;
  /** The eigenvalue of the elliptic operator that belongs to each mode, where there is one. */
  readonly eigenvalues?: Float64Array;
  /** The products (y, uᵢ), and the norm of the part of y that no uᵢ reaches. */
  analyse(data: Float64Array): { readonly coefficients: Float64Array; readonly outside: number };
  /** Σ cᵢ·vᵢ. */
  synthesise(coefficients: Float64Array): Float64Array;
}

/**
 * A forward operator from `columns` unknowns to `rows` data. Both norms are Euclidean: another norm or penalty is a
 * change of variables, made by `composeOperators`. One without a singular expansion is inverted in a Krylov space.
 */
export interface ForwardOperator {
  readonly rows: number;
  readonly columns: number;
  apply(x: Float64Array): Float64Array;
  /** The transpose. */
  adjoint(y: Float64Array): Float64Array;
  expansion?(): SingularExpansion;
}

/** x ↦ outer(inner(x)). */
export function composeOperators(outer: ForwardOperator, inner: ForwardOperator): ForwardOperator {
  if (outer.columns !== inner.rows) {
    throw new InputError(`An operator that takes ${outer.columns} values cannot follow one that gives ${inner.rows}.`);
  }
  return {
    rows: outer.rows,
    columns: inner.columns,
    apply: (x) => outer.apply(inner.apply(x)),
    adjoint: (y) => inner.adjoint(outer.adjoint(y)),
  };
}

/**
 * The adjoint test: the greatest |(Kx, y) − (x, Kᵀy)|/(‖Kx‖‖y‖ + ‖x‖‖Kᵀy‖) over random x and y.
 * A true transpose gives round-off, about 1e-15 times the condition number of the solves inside it.
 */
export function adjointDefect(operator: ForwardOperator, random: Random, trials: number = 3): number {
  let worst = 0;
  for (let trial = 0; trial < trials; trial++) {
    const x = Float64Array.from({ length: operator.columns }, () => random.normal());
    const y = Float64Array.from({ length: operator.rows }, () => random.normal());
    const [image, back] = [operator.apply(x), operator.adjoint(y)];
    const scale = norm2(image) * norm2(y) + norm2(x) * norm2(back);
    if (scale !== 0) worst = Math.max(worst, Math.abs(dot(image, y) - dot(x, back)) / scale);
  }
  return worst;
}
