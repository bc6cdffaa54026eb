import type { Mesh } from "../mesh/mesh.ts";
import { type LagrangeElement, lagrangeElement } from "./element.ts";
import { cellPattern, entryIndex } from "./pattern.ts";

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

/** One node for each pair of corners a ≤ b of a cell: the corner itself, or the midpoint of their edge. */
function withMidpoints(mesh: Mesh, element: LagrangeElement): Numbering {
  const { dimension } = mesh;
  const pairs = cellPattern(mesh.nodes.length / dimension, mesh.cells, dimension + 1);
  const points: number[] = [];
  const pairOfPoint: number[] = [];
  for (let a = 0; a + 1 < pairs.rowStart.length; a++) {
    for (let pair = entryIndex(pairs, a, a); pair < pairs.rowStart[a + 1]; pair++) {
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
  const number = (corners: Int32Array, { dimension: own, edges }: LagrangeElement): Int32Array => {
    const ends = [...Array.from({ length: own + 1 }, (_, k) => [k, k]), ...edges];
    const numbered = new Int32Array((corners.length / (own + 1)) * ends.length);
    for (let start = 0, next = 0; start < corners.length; start += own + 1) {
      for (const end of ends) {
        const a = corners[start + end[0]];
        const b = corners[start + end[1]];
        numbered[next++] = nodeOfPair[entryIndex(pairs, Math.min(a, b), Math.max(a, b))];
      }
    }
    return numbered;
  };
  const facet = lagrangeElement(element.shape, dimension - 1, element.degree);
  return { nodes, cells: number(mesh.cells, element), sides: mesh.sides.map((side) => number(side, facet)) };
}

/** Elements of degree 1 keep the numbering of the mesh. */
export function numberNodes(mesh: Mesh, element: LagrangeElement): Numbering {
  return element.degree === 1 ? mesh : withMidpoints(mesh, element);
}
