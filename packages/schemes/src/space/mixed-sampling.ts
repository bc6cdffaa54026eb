import { InputError, type SparseMatrix, sparseFromTriplets } from "subdiff/core";
import type { MixedGrid } from "./mixed-grid.ts";

/** How far from a side, in cells, a point still counts as lying on it. */
const SLACK = 1e-6;

type Entries = readonly (readonly [node: number, weight: number])[];

/** One row a point. `entries` is given the point in units of cells from the low corner. */
function pointMatrix(
  grid: MixedGrid,
  points: Float64Array,
  entries: (at: number[], name: string) => Entries,
): SparseMatrix {
  const { dimension, axes, size } = grid;
  if (points.length % dimension !== 0) throw new InputError(`Each point needs ${dimension} coordinates.`);
  const [rows, columns, values]: number[][] = [[], [], []];
  for (let row = 0; row < points.length / dimension; row++) {
    const point = points.subarray(row * dimension, (row + 1) * dimension);
    const at = axes.map(({ low, width }, k) => (point[k] - low) / width);
    const name = `The point (${point.join(", ")})`;
    if (!at.every((place, k) => place >= -SLACK && place <= axes[k].count + SLACK)) {
      throw new InputError(`${name} is outside the domain.`);
    }
    for (const [node, weight] of entries(at, name)) {
      rows.push(row);
      columns.push(node);
      values.push(weight);
    }
  }
  return sparseFromTriplets(points.length / dimension, size, rows, columns, values);
}

const clamped = (place: number, last: number): number => Math.max(0, Math.min(last, Math.floor(place)));

/** In each cell, the quadratic without cross terms that has the cell's mean and its faces' means. It has order 2. */
export function stateSampler(grid: MixedGrid, points: Float64Array): SparseMatrix {
  return pointMatrix(grid, points, (at) => {
    const places = grid.axes.map(({ count }, k) => clamped(at[k], count - 1));
    const cell = grid.axes.reduce((sum, { stride }, k) => sum + stride * places[k], 0);
    const along = grid.axes.flatMap(({ below, above }, k): Entries => {
      const xi = at[k] - places[k] - 0.5;
      const bend = 3 * xi * xi - 0.25;
      return [
        [below[cell], bend - xi],
        [above[cell], bend + xi],
        [cell, -2 * bend],
      ];
    });
    return [[cell, 1], ...along];
  });
}

/** The outward flux at boundary points, linear between the centres of the faces. A face's row of `energy` is its total flux. */
export function fluxSampler(grid: MixedGrid, energy: SparseMatrix, points: Float64Array): SparseMatrix {
  const { axes, volume } = grid;
  return pointMatrix(grid, points, (at, name) => {
    const normals = axes.filter(({ count }, k) => Math.min(at[k], count - at[k]) <= SLACK);
    if (normals.length !== 1) {
      const fault = normals.length === 0 ? "is not on the boundary" : "is on two sides, and so has no one normal";
      throw new InputError(`${name} ${fault}. A flux is read on one side of the domain.`);
    }
    const [normal] = normals;
    const low = at[axes.indexOf(normal)] <= SLACK;
    let cells: Entries = [[low ? 0 : normal.stride * (normal.count - 1), normal.width / volume]];
    axes.forEach((axis, k) => {
      if (axis === normal || axis.count === 1) return;
      const first = clamped(at[k] - 0.5, axis.count - 2);
      const share = at[k] - 0.5 - first;
      cells = cells.flatMap(
        ([cell, weight]): Entries => [
          [cell + first * axis.stride, weight * (1 - share)],
          [cell + (first + 1) * axis.stride, weight * share],
        ],
      );
    });
    return cells.flatMap(([cell, weight]): Entries => {
      const face = (low ? normal.below : normal.above)[cell];
      const [start, end] = energy.rowStart.subarray(face, face + 2);
      return Array.from(energy.column.subarray(start, end), (node, k) => [node, weight * energy.values[start + k]]);
    });
  });
}
