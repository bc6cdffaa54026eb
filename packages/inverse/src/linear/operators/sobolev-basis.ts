import {
  type DenseMatrix,
  denseMatrix,
  denseMultiply,
  denseMultiplyTransposed,
  InputError,
  transposeDense,
  vectorBank,
} from "subdiff/core";
import type { ForwardOperator } from "./operator.ts";

export interface BasisAxis {
  readonly length: number;
  /** The number of equally spaced nodes, both ends included. */
  readonly nodes: number;
  /** Whether the functions vanish at the low and the high end, or are level there; "free" leaves both ends open. */
  readonly ends: readonly [boolean, boolean] | "free";
  /** The most half-waves along the axis; the default is all that the nodes resolve. */
  readonly waves?: number;
}

export interface SobolevBasis extends ForwardOperator {
  /** The factor on each coefficient, which is all that depends on the order. */
  readonly weights: Float64Array;
  /** The half-waves of each function along each axis. The coefficients run through those of x fastest. */
  readonly halfWaves: readonly (readonly number[])[];
}

/** One cosine a column, and the frequencies. Free ends take the cosines of an interval twice as long. */
function cosines({ length, nodes, ends, waves = nodes - 2 }: BasisAxis): {
  table: DenseMatrix;
  frequency: number[];
  halfWaves: number[];
} {
  const span = ends === "free" ? 2 : 1;
  const [low, high] = ends === "free" ? [false, false] : ends;
  const first = (Number(low) + Number(high)) / 2;
  const angles = Array.from({ length: Math.floor(span * waves - first) + 1 }, (_, k) => (Math.PI * (first + k)) / span);
  const table = denseMatrix(nodes, angles.length, (i, k) => {
    if ((low && i === 0) || (high && i === nodes - 1)) return 0;
    const phase = angles[k] * (i / (nodes - 1) + (span - 1) / 2);
    return Math.sqrt((angles[k] === 0 ? 1 : 2) / span) * (low ? Math.sin(phase) : Math.cos(phase));
  });
  return {
    table,
    frequency: angles.map((angle) => angle / length),
    halfWaves: angles.map((_, k) => (first + k) / span),
  };
}

/** Prepares Z ↦ A·Z·Bᵀ on the SIMD kernels, whose memory is set up once and not for each product. */
function twoSided(a: DenseMatrix, b: DenseMatrix): (z: Float64Array) => Float64Array {
  const { vectors, combine } = vectorBank(b.columns + a.columns + a.rows, b.rows);
  const [middle, last] = [b.columns, b.columns + a.columns];
  for (let k = 0; k < b.columns; k++) {
    for (let i = 0; i < b.rows; i++) vectors[k][i] = b.values[i * b.columns + k];
  }
  return (z) => {
    for (const vector of vectors.slice(middle)) vector.fill(0);
    combine(middle, a.columns, 0, b.columns, z, 1);
    combine(last, a.rows, middle, a.columns, a.values, 1);
    const product = new Float64Array(a.rows * b.rows);
    for (let j = 0; j < a.rows; j++) product.set(vectors[last + j], j * b.rows);
    return product;
  };
}

/**
 * The map from coefficients z to the nodal values of a function on an interval or a rectangle, x running fastest, with
 * ‖z‖ its Sobolev norm of the given order: the wave of frequency ω has the weight (1 + (ωL/π)²)^(−order/2), for L the
 * longest side. Composed with a forward operator, it turns the penalty ‖z‖² into one on derivatives.
 */
export function sobolevBasis(axes: readonly BasisAxis[], order: number): SobolevBasis {
  if (axes.length !== 1 && axes.length !== 2) throw new InputError(`A basis has 1 or 2 axes, not ${axes.length}.`);
  const sides = axes.map(cosines);
  const [x, y = { table: denseMatrix(1, 1, () => 1), frequency: [0] }] = sides;
  const unit = Math.PI / Math.max(...axes.map(({ length }) => length));
  const weights = denseMatrix(y.frequency.length, x.frequency.length, (j, i) => {
    return (1 + (Math.hypot(x.frequency[i], y.frequency[j]) / unit) ** 2) ** (-order / 2);
  });
  const weigh = (z: Float64Array): Float64Array => {
    const weighed = new Float64Array(z.length);
    for (let k = 0; k < z.length; k++) weighed[k] = z[k] * weights.values[k];
    return weighed;
  };
  const [synthesise, analyse] =
    axes.length === 1
      ? [(z: Float64Array) => denseMultiply(x.table, z), (u: Float64Array) => denseMultiplyTransposed(x.table, u)]
      : [twoSided(y.table, x.table), twoSided(transposeDense(y.table), transposeDense(x.table))];
  return {
    rows: x.table.rows * y.table.rows,
    columns: weights.values.length,
    weights: weights.values,
    halfWaves: sides.map(({ halfWaves }) => halfWaves),
    apply: (z) => synthesise(weigh(z)),
    adjoint: (values) => weigh(analyse(values)),
  };
}
