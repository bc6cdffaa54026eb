import type { Mesh } from "../mesh/mesh.ts";
import { type LagrangeElement, lagrangeElement } from "./element.ts";
import { cellPattern, entryIndex, type SparsePattern } from "./pattern.ts";

/** A mesh's nodes, cells and sides with every node of the element, and not the corners alone. */
export type Numbering = Pick<Mesh, "nodes" | "cells" | "sides">;

/** The nodes in the order of a grid, with x running fastest, which keeps matrices banded. */
function gridOrder(nodes: readonly number[], dimension: number): number[] {
  return Array.from({ length: nodes.length / dimension }, (_, node) => node).sort((a, b) => {
    for (let axis = dimension - 1; axis >= 0; axis--) {
      const gap = nodes[a * dimension + axis] - nodes[b * dimension + axis];
      if (gap !== 0) return gap;
    }
    return 0;
  });
}

/** Names each node of each cell by the entry of `pairs` for the two corners that it lies between, or is. */
function pairsOfCells(
  pairs: SparsePattern,
  corners: Int32Array,
  { functions, midpoints }: LagrangeElement,
): Int32Array {
  const perCell = functions.length - midpoints.length;
  const ends = [...Array.from({ length: perCell }, (_, k) => [k, k]), ...midpoints];
  const named = new Int32Array((corners.length / perCell) * ends.length);
  for (let start = 0, next = 0; start < corners.length; start += perCell) {
    for (const end of ends) {
      const a = corners[start + end[0]];
      const b = corners[start + end[1]];
      named[next++] = entryIndex(pairs, Math.min(a, b), Math.max(a, b));
    }
  }
  return named;
}

function withMidpoints(mesh: Mesh, element: LagrangeElement): Numbering {
  const { dimension } = mesh;
  const corners = mesh.nodes.length / dimension;
  const pairs = cellPattern(corners, mesh.cells, element.functions.length - element.midpoints.length);
  const cells = pairsOfCells(pairs, mesh.cells, element);
  const used = new Uint8Array(pairs.column.length);
  for (const pair of cells) used[pair] = 1;
  const points: number[] = [];
  const pairOfPoint: number[] = [];
  for (let a = 0; a < corners; a++) {
    for (let pair = pairs.rowStart[a]; pair < pairs.rowStart[a + 1]; pair++) {
      if (!used[pair]) continue;
      pairOfPoint.push(pair);
      for (let axis = 0; axis < dimension; axis++) {
        points.push((mesh.nodes[a * dimension + axis] + mesh.nodes[pairs.column[pair] * dimension + axis]) / 2);
      }
    }
  }
  const nodes = new Float64Array(points.length);
  const nodeOfPair = new Int32Array(pairs.column.length);
  gridOrder(points, dimension).forEach((point, node) => {
    nodeOfPair[pairOfPoint[point]] = node;
    for (let axis = 0; axis < dimension; axis++) nodes[node * dimension + axis] = points[point * dimension + axis];
  });
  const facet = lagrangeElement(element.shape, dimension - 1, element.degree);
  const sides = mesh.sides.map((side) => pairsOfCells(pairs, side, facet).map((pair) => nodeOfPair[pair]));
  return { nodes, cells: cells.map((pair) => nodeOfPair[pair]), sides };
}

/** Elements of degree 1 keep the numbering of the mesh. */
export function numberNodes(mesh: Mesh, element: LagrangeElement): Numbering {
  return element.degree === 1 ? mesh : withMidpoints(mesh, element);
}
