import { InputError } from "subdiff/core";
import type { ForwardOperator, SingularExpansion } from "./operator.ts";
import { combine, products, storedExpansion } from "./vectors.ts";

export interface SpectrumOptions {
  /** The eigenvalues of the elliptic operator, for the filters that are written in them. */
  readonly eigenvalues?: ArrayLike<number>;
  /** Orthonormal eigenvectors, one a mode. Without them, unknowns and data are the modes' coefficients. */
  readonly modes?: readonly Float64Array[];
}

/** The self-adjoint operator that multiplies mode i by factors[i]. A factor may be negative, but not 0. */
export function spectrumOperator(factors: ArrayLike<number>, options: SpectrumOptions = {}): Required<ForwardOperator> {
  const signed = Float64Array.from(factors);
  const bad = signed.findIndex((factor) => factor === 0 || !Number.isFinite(factor));
  if (bad >= 0) throw new InputError(`Factor ${bad} of the spectrum is ${signed[bad]}. Leave that mode out.`);
  const { modes } = options;
  const eigenvalues = options.eigenvalues && Float64Array.from(options.eigenvalues);
  if ([modes, eigenvalues].some((list) => list && list.length !== signed.length)) {
    throw new InputError(`A spectrum of ${signed.length} factors needs as many modes and eigenvalues.`);
  }
  const values = signed.map(Math.abs);
  const size = modes ? modes[0].length : signed.length;
  const scale = (x: Float64Array): Float64Array => x.map((value, i) => value * signed[i]);
  const apply = modes ? (x: Float64Array): Float64Array => combine(modes, scale(products(modes, x)), size) : scale;
  const unsigned: SingularExpansion = modes
    ? storedExpansion(values, modes, modes, size)
    : { values, analyse: (data) => ({ coefficients: data, outside: 0 }), synthesise: (x) => x };
  const system: SingularExpansion = {
    ...unsigned,
    eigenvalues,
    synthesise: (x) => unsigned.synthesise(x.map((value, i) => (signed[i] < 0 ? -value : value))),
  };
  return { rows: size, columns: size, apply, adjoint: apply, expansion: () => system };
}
