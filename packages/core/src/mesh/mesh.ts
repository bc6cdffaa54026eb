import { InputError } from "../errors.ts";

/** Intervals, triangles and tetrahedra; or intervals, rectangles and bricks. */
export type CellShape = "simplex" | "box";

/** A conforming mesh of affine cells. The corners of a cell are in the order of `referenceCorners`. */
export interface Mesh {
  readonly dimension: number;
  readonly shape: CellShape;
  /** `dimension` coordinates a node. */
  readonly nodes: Float64Array;
  /** The corners of each cell in turn. */
  readonly cells: Int32Array;
  /** The corners of the boundary facets, side by side. A grid has the low and high side of each axis; others have one. */
  readonly sides: readonly Int32Array[];
}

const BOX_CORNERS = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 0, 1],
  [1, 1, 1],
  [0, 1, 1],
];

/** The corners of the unit simplex or box, in the order that VTK uses. */
export function referenceCorners(shape: CellShape, dimension: number): number[][] {
  if (shape === "box") return BOX_CORNERS.slice(0, 2 ** dimension).map((corner) => corner.slice(0, dimension));
  return Array.from({ length: dimension + 1 }, (_, k) => Array.from({ length: dimension }, (_, a) => +(a + 1 === k)));
}

/** The facets that belong to one cell only. */
function boundaryFacets(cells: Int32Array, corners: number): Int32Array {
  const unmatched = new Map<string, number[]>();
  for (let start = 0; start < cells.length; start += corners) {
    const cell = [...cells.subarray(start, start + corners)].sort((a, b) => a - b);
    for (let k = 0; k < corners; k++) {
      const facet = cell.toSpliced(k, 1);
      if (!unmatched.delete(facet.join())) unmatched.set(facet.join(), facet);
    }
  }
  return Int32Array.from([...unmatched.values()].flat());
}

/** An unstructured mesh of intervals, triangles or tetrahedra, in either orientation. Its whole boundary is one side. */
export function simplexMesh(dimension: number, nodes: ArrayLike<number>, cells: ArrayLike<number>): Mesh {
  if (![1, 2, 3].includes(dimension)) throw new InputError(`A mesh has dimension 1, 2 or 3, not ${dimension}.`);
  if (cells.length === 0 || nodes.length % dimension !== 0 || cells.length % (dimension + 1) !== 0) {
    throw new InputError(
      `The mesh is incomplete. Give ${dimension} coordinates a node and ${dimension + 1} nodes a cell.`,
    );
  }
  const count = nodes.length / dimension;
  const stray = Array.from(cells).find((node) => !(Number.isInteger(node) && node >= 0 && node < count));
  if (stray !== undefined) throw new InputError(`A cell names node ${stray}. Number the nodes from 0 to ${count - 1}.`);
  const corners = Int32Array.from(cells);
  if (new Set(corners).size < count) throw new InputError("Some nodes of the mesh belong to no cell. Remove them.");
  const sides = [boundaryFacets(corners, dimension + 1)];
  return { dimension, shape: "simplex", nodes: Float64Array.from(nodes), cells: corners, sides };
}
