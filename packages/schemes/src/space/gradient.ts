import type { FiniteElementBasis } from "subdiff/core";
import type { SpaceTimeFunction } from "../problem.ts";

/** The step as a share of a cell: small enough to stay inside the cell from a quadrature point. */
const SHARE_OF_CELL = 2e-4;

/** ∂f/∂x_axis by a central difference. */
export function partialDerivative(basis: FiniteElementBasis, f: SpaceTimeFunction, axis: number): SpaceTimeFunction {
  const { dimension, nodes, cells, element } = basis;
  const firstCell = Array.from(cells.subarray(0, element.functions.length), (node) => nodes[node * dimension + axis]);
  // A power of two is added to a coordinate with little or no rounding.
  const step = 2 ** Math.round(Math.log2(SHARE_OF_CELL * (Math.max(...firstCell) - Math.min(...firstCell))));
  const [dx, dy, dz] = [0, 1, 2].map((other) => (other === axis ? step : 0));
  return (x, y, z, t) => (f(x + dx, y + dy, z + dz, t) - f(x - dx, y - dy, z - dz, t)) / (2 * step);
}
