import { type DenseMatrix, denseMatrix, denseProduct, InputError } from "subdiff/core";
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
}

/** One cosine a column, and the frequencies. Free ends take the cosines of an interval twice as long. */
function cosines({ length, nodes, ends, waves = nodes - 2 }: BasisAxis): { table: DenseMatrix; frequency: number[] } {
  const span = ends === "free" ? 2 : 1;
  const [low, high] = ends === "free" ? [false, false] : ends;
  const first = (Number(low) + Number(high)) / 2;
  const angles = Array.from({ length: Math.floor(span * waves - first) + 1 }, (_, k) => (Math.PI * (first + k)) / span);
  const table = denseMatrix(nodes, angles.length, (i, k) => {
    if ((low && i === 0) || (high && i === nodes - 1)) return 0;
    const phase = angles[k] * (i / (nodes - 1) + (span - 1) / 2);
    return Math.sqrt((angles[k] === 0 ? 1 : 2) / span) * (low ? Math.sin(phase) : Math.cos(phase));
  });
  return { table, frequency: angles.map((angle) => angle / length) };
}

/**
 * The map from coefficients z to the nodal values of a function on an interval or a rectangle, x running fastest, with
 * ‖z‖ its Sobolev norm of the given order: the wave of frequency ω has the weight (1 + (ωL/π)²)^(−order/2), for L the
 * longest side. Composed with a forward operator, it turns the penalty ‖z‖² into one on derivatives.
 */
export function sobolevBasis(axes: readonly BasisAxis[], order: number): SobolevBasis {
  if (axes.length !== 1 && axes.length !== 2) throw new InputError(`A basis has 1 or 2 axes, not ${axes.length}.`);
  const [x, y = { table: denseMatrix(1, 1, () => 1), frequency: [0] }] = axes.map(cosines);
  const unit = Math.PI / Math.max(...axes.map(({ length }) => length));
  const weights = denseMatrix(y.frequency.length, x.frequency.length, (j, i) => {
    return (1 + (Math.hypot(x.frequency[i], y.frequency[j]) / unit) ** 2) ** (-order / 2);
  });
  const weigh = (z: Float64Array): Float64Array => z.map((value, k) => value * weights.values[k]);
  return {
    rows: x.table.rows * y.table.rows,
    columns: weights.values.length,
    weights: weights.values,
    apply: (z) =>
      denseProduct(y.table, denseProduct({ ...weights, values: weigh(z) }, x.table, { transposeB: true })).values,
    adjoint(values) {
      const grid = { rows: y.table.rows, columns: x.table.rows, values };
      return weigh(denseProduct(y.table, denseProduct(grid, x.table), { transposeA: true }).values);
    },
  };
}
