import type { FiniteElementBasis } from "./basis.ts";

/** The map ξ ↦ origin + J·ξ of one cell. `edges[3r + a]` is ∂x_a/∂ξ_r; what lies beyond the dimension is 0. */
export interface CellMap {
  readonly origin: Float64Array;
  readonly edges: Float64Array;
}

export function emptyCellMap(): CellMap {
  return { origin: new Float64Array(3), edges: new Float64Array(9) };
}

export function readCellMap(basis: FiniteElementBasis, cell: number, { origin, edges }: CellMap): void {
  const { dimension, nodes, cells, element } = basis;
  const start = cell * element.functions.length;
  for (let a = 0; a < dimension; a++) origin[a] = nodes[cells[start] * dimension + a];
  for (let r = 0; r < element.dimension; r++) {
    const end = cells[start + element.axes[r]] * dimension;
    for (let a = 0; a < dimension; a++) edges[3 * r + a] = nodes[end + a] - origin[a];
  }
}

/** Writes ∂ξ_r/∂x_a to out[at + dimension·r + a] and returns |det J|. */
export function invertCellMap({ edges: e }: CellMap, dimension: number, out: Float64Array, at: number): number {
  if (dimension === 1) {
    out[at] = 1 / e[0];
    return Math.abs(e[0]);
  }
  if (dimension === 2) {
    const determinant = e[0] * e[4] - e[1] * e[3];
    out[at] = e[4] / determinant;
    out[at + 1] = -e[3] / determinant;
    out[at + 2] = -e[1] / determinant;
    out[at + 3] = e[0] / determinant;
    return Math.abs(determinant);
  }
  // Row r of the inverse is the cross product of the other two edges, p and q, over the determinant.
  for (let r = 0; r < 3; r++) {
    const p = 3 * ((r + 1) % 3);
    const q = 3 * ((r + 2) % 3);
    out[at + 3 * r] = e[p + 1] * e[q + 2] - e[p + 2] * e[q + 1];
    out[at + 3 * r + 1] = e[p + 2] * e[q] - e[p] * e[q + 2];
    out[at + 3 * r + 2] = e[p] * e[q + 1] - e[p + 1] * e[q];
  }
  const determinant = e[0] * out[at] + e[1] * out[at + 1] + e[2] * out[at + 2];
  for (let k = at; k < at + 9; k++) out[k] /= determinant;
  return Math.abs(determinant);
}

/** The length or area that the edges of a facet span; 1 for a point. */
export function facetMeasure({ edges: e }: CellMap, facetDimension: number): number {
  if (facetDimension === 0) return 1;
  if (facetDimension === 1) return Math.hypot(e[0], e[1]);
  return Math.hypot(e[1] * e[5] - e[2] * e[4], e[2] * e[3] - e[0] * e[5], e[0] * e[4] - e[1] * e[3]);
}
