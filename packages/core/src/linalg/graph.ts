import { type SparseMatrix, sparseFromTriplets } from "./sparse.ts";

/** The neighbours of node i are column[rowStart[i] ≤ k < rowStart[i + 1]]. They may include i. */
export type Graph = Pick<SparseMatrix, "rows" | "rowStart" | "column">;

function hasSymmetricPattern({ rows, rowStart, column }: Graph): boolean {
  const next = rowStart.slice();
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      const j = column[k];
      if (next[j] === rowStart[j + 1] || column[next[j]++] !== i) return false;
    }
  }
  return true;
}

/** The pattern of A + Aᵀ. */
export function graphOf(matrix: SparseMatrix): Graph {
  if (hasSymmetricPattern(matrix)) return matrix;
  const { rows, rowStart, column } = matrix;
  const count = rowStart[rows];
  const [from, to] = [new Int32Array(2 * count), new Int32Array(2 * count)];
  for (let i = 0; i < rows; i++) from.fill(i, rowStart[i], rowStart[i + 1]);
  from.set(column.subarray(0, count), count);
  to.set(from.subarray(count));
  to.set(from.subarray(0, count), count);
  return sparseFromTriplets(rows, rows, from, to, from);
}

/**
 * Whole-number heights of the nodes, and for each node the least height among itself and its neighbours. The nodes
 * with low < c ≤ height separate those below c from the rest, whatever the heights are.
 */
export interface Levels {
  readonly height: Int32Array;
  readonly low: Int32Array;
}

function levelsOf({ rows, rowStart, column }: Graph, height: Int32Array): Levels {
  const low = new Int32Array(rows);
  for (let i = 0; i < rows; i++) {
    let least = height[i];
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) least = Math.min(least, height[column[k]]);
    low[i] = least;
  }
  return { height, low };
}

/** One coordinate in units of the mesh width, which a sample of the nodes tells. On a grid these are its indices. */
function gridIndices({ rows, rowStart, column }: Graph, coordinates: Float64Array, axis: number): Int32Array {
  const dimension = coordinates.length / rows;
  const offsets: number[] = [];
  for (let i = 0; i < rows; i += 1 + (rows >> 7)) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      offsets.push(Math.abs(coordinates[column[k] * dimension + axis] - coordinates[i * dimension + axis]));
    }
  }
  const mean = offsets.reduce((sum, offset) => sum + offset, 0) / offsets.length;
  const width = offsets.reduce((least, offset) => (offset > mean / 4 ? Math.min(least, offset) : least), Infinity);
  const indices = new Int32Array(rows);
  for (let i = 0; i < rows; i++)
    indices[i] = Math.round((coordinates[i * dimension + axis] - coordinates[axis]) / width);
  return indices;
}

function signedSum(a: Int32Array, sign: number, b: Int32Array): Int32Array {
  const sum = new Int32Array(a.length);
  for (let i = 0; i < a.length; i++) sum[i] = a[i] + sign * b[i];
  return sum;
}

/** The levels along the axes and the diagonals; none without usable coordinates. */
export function geometricLevels(graph: Graph, coordinates?: Float64Array): Levels[] {
  const dimension = (coordinates?.length ?? 0) / graph.rows;
  if (!coordinates || ![1, 2, 3].includes(dimension)) return [];
  let heights: Int32Array[] = [];
  for (let axis = 0; axis < dimension; axis++) {
    const along = gridIndices(graph, coordinates, axis);
    const diagonals = heights.flatMap((height) => [signedSum(height, -1, along), signedSum(height, 1, along)]);
    heights = [along, ...heights, ...diagonals];
  }
  return heights.map((height) => levelsOf(graph, height));
}

/** Returns what levels a part of the graph by the distance from a far node, one component after another. */
export function distanceLevels({ rows, rowStart, column }: Graph): (part: Int32Array) => Levels {
  const [height, low, queue] = [new Int32Array(rows), new Int32Array(rows), new Int32Array(rows)];
  const UNSEEN = -1;
  /** Returns the number of nodes reached, which are left in `queue`, the farthest last. */
  function search(root: number, base: number): number {
    queue[0] = root;
    height[root] = low[root] = base;
    let count = 1;
    for (let head = 0; head < count; head++) {
      const i = queue[head];
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        const j = column[k];
        if (height[j] !== UNSEEN) continue;
        low[j] = height[i];
        height[j] = height[i] + 1;
        queue[count++] = j;
      }
    }
    return count;
  }
  return (part) => {
    for (let k = 0; k < part.length; k++) height[part[k]] = UNSEEN;
    for (let k = 0, base = 0; k < part.length; k++) {
      if (height[part[k]] !== UNSEEN) continue;
      const count = search(part[k], base);
      for (let m = 0; m < count; m++) height[queue[m]] = UNSEEN;
      search(queue[count - 1], base);
      base = height[queue[count - 1]] + 1;
    }
    return { height, low };
  };
}
