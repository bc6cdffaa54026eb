import { InputError } from "../errors.ts";
import { type CellShape, type Mesh, referenceCorners } from "./mesh.ts";

type Domain = readonly (readonly [number, number])[];

/** Node and matrix indices are 32-bit, and memory runs out before they do. */
const MOST_NODES = 2 ** 25;

/** The simplices of a box that share its main diagonal, positively oriented, by dimension, as corners of the box. */
const SIMPLICES_OF_BOX = [
  [0],
  [0, 1],
  [0, 1, 2, 0, 2, 3],
  [0, 1, 2, 6, 0, 2, 3, 6, 0, 3, 7, 6, 0, 7, 4, 6, 0, 4, 5, 6, 0, 5, 1, 6],
];

function checkGrid(domain: Domain, counts: readonly number[]): void {
  if (domain.length > 3) throw new InputError(`The domain has ${domain.length} intervals. Give at most three.`);
  for (const [low, high] of domain) {
    if (!(low < high && Number.isFinite(high - low))) {
      throw new InputError(`The interval [${low}, ${high}] is empty or not finite. Give its lower end first.`);
    }
  }
  const typed = counts.join("x");
  if (counts.length !== domain.length || !counts.every((count) => Number.isInteger(count) && count >= 1)) {
    throw new InputError(
      `A grid cannot have ${typed} cells. Give a whole number from 1 up for each of ${domain.length} axes.`,
    );
  }
  if (counts.reduce((nodes, count) => nodes * (count + 1), 1) > MOST_NODES) {
    throw new InputError(`A grid of ${typed} cells has more than ${MOST_NODES} nodes. Use fewer cells.`);
  }
}

function gridNodes(domain: Domain, counts: readonly number[], strides: readonly number[]): Float64Array {
  const dimension = domain.length;
  const size = strides[dimension];
  const nodes = new Float64Array(size * dimension);
  domain.forEach(([low, high], axis) => {
    const count = counts[axis];
    const stride = strides[axis];
    for (let node = 0; node < size; ) {
      for (let i = 0; i <= count; i++) {
        const x = i === count ? high : low + ((high - low) * i) / count;
        for (const end = node + stride; node < end; node++) nodes[node * dimension + axis] = x;
      }
    }
  });
  return nodes;
}

/** The cells of the grid, or of one of its sides, that starts at node `origin`. */
function gridCells(
  shape: CellShape,
  counts: readonly number[],
  strides: readonly number[],
  origin: number,
): Int32Array {
  const box = referenceCorners("box", counts.length).map((at) => at.reduce((sum, on, a) => sum + on * strides[a], 0));
  const offsets = Int32Array.from(shape === "box" ? box : SIMPLICES_OF_BOX[counts.length].map((k) => box[k]));
  const [nx = 1, ny = 1, nz = 1] = counts;
  const [sx = 0, sy = 0, sz = 0] = strides;
  const cells = new Int32Array(nx * ny * nz * offsets.length);
  let next = 0;
  for (let k = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++) {
        const corner = origin + i * sx + j * sy + k * sz;
        for (let c = 0; c < offsets.length; c++) cells[next++] = corner + offsets[c];
      }
    }
  }
  return cells;
}

/**
 * A uniform mesh of a box with `counts` cells an axis; x runs fastest through the nodes. As simplices, a rectangle is
 * cut from lower left to upper right, and a brick into the six tetrahedra around its main diagonal.
 */
export function gridMesh(domain: Domain, counts: readonly number[], shape: CellShape = "simplex"): Mesh {
  checkGrid(domain, counts);
  const strides = [1];
  for (const [axis, count] of counts.entries()) strides.push(strides[axis] * (count + 1));
  const sides = counts.flatMap((count, axis) =>
    [0, count * strides[axis]].map((origin) =>
      gridCells(shape, counts.toSpliced(axis, 1), strides.toSpliced(axis, 1), origin),
    ),
  );
  const nodes = gridNodes(domain, counts, strides);
  return { dimension: domain.length, shape, nodes, cells: gridCells(shape, counts, strides, 0), sides };
}
