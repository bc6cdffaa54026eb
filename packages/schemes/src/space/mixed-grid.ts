import { gaussLegendre, gridMesh, InputError } from "subdiff/core";
import type { Problem } from "../problem.ts";
import { type AddTerm, nodalTerm } from "./calculus.ts";
import type { Connectivity } from "./space.ts";

export interface MixedAxis {
  readonly low: number;
  readonly width: number;
  readonly count: number;
  /** From a cell to its neighbour along the axis. */
  readonly stride: number;
  /** The nodes of the low and the high face of each cell. */
  readonly below: Int32Array;
  readonly above: Int32Array;
}

/** A box of equal cells. The nodes are the centres of the cells, with x running fastest, and then those of the faces. */
export interface MixedGrid {
  readonly dimension: number;
  readonly size: number;
  readonly nodes: Float64Array;
  readonly cellCount: number;
  readonly volume: number;
  readonly axes: readonly MixedAxis[];
  readonly sides: readonly Int32Array[];
}

const placeOf = ({ stride, count }: Pick<MixedAxis, "stride" | "count">, cell: number): number =>
  Math.floor(cell / stride) % count;

export function mixedGrid(domain: Problem["domain"], counts: readonly number[]): MixedGrid {
  const { dimension } = gridMesh(domain, counts, "box");
  if (dimension === 0) throw new InputError("The space rt0 needs a domain. Use fd for an ordinary equation.");
  const cellCount = counts.reduce((product, count) => product * count);
  const cells = new Int32Array(cellCount).map((_, cell) => cell);
  let size = cellCount;
  const axes = domain.map(([low, high], axis): MixedAxis => {
    const count = counts[axis];
    const stride = counts.slice(0, axis).reduce((product, before) => product * before, 1);
    const below = cells.map((cell) => size + cell + stride * Math.floor(cell / (stride * count)));
    size += (cellCount / count) * (count + 1);
    return { low, count, stride, width: (high - low) / count, below, above: below.map((face) => face + stride) };
  });
  const nodes = new Float64Array(size * dimension);
  for (const cell of cells) {
    const centre = axes.map((axis) => axis.low + (placeOf(axis, cell) + 0.5) * axis.width);
    nodes.set(centre, cell * dimension);
    axes.forEach(({ below, above, width }, k) => {
      nodes.set(centre.with(k, centre[k] - width / 2), below[cell] * dimension);
      nodes.set(centre.with(k, centre[k] + width / 2), above[cell] * dimension);
    });
  }
  const sides = axes.flatMap((axis) => [
    axis.below.filter((_, cell) => placeOf(axis, cell) === 0),
    axis.above.filter((_, cell) => placeOf(axis, cell) === axis.count - 1),
  ]);
  const volume = axes.reduce((product, { width }) => product * width, 1);
  return { dimension, size, nodes, cellCount, volume, axes, sides };
}

/** The boxes between the centres of the cells, on which the cell values can be drawn. */
export function dualCells({ dimension, axes }: MixedGrid): Connectivity {
  const inner = axes.map(({ count }) => count - 1);
  const unit = axes.map(() => [0, 1] as const);
  const nodes = inner.includes(0) ? new Int32Array(0) : gridMesh(unit, inner, "box").cells;
  return { shape: "box", degree: 1, nodesPerCell: 2 ** dimension, nodes };
}

/** Adds `scale` times the mean over each face of a side, by Gauss's rule of four points an axis. */
export function faceMeans(grid: MixedGrid, side: number, scale: number): AddTerm {
  const { dimension, size, axes } = grid;
  const rule = gaussLegendre(4, -0.5, 0.5);
  let points = [{ shift: axes.map(() => 0), weight: scale }];
  axes.forEach(({ width }, k) => {
    if (k === side >> 1) return;
    points = points.flatMap(({ shift, weight }) =>
      Array.from(rule.points, (at, g) => ({ shift: shift.with(k, at * width), weight: weight * rule.weights[g] })),
    );
  });
  const terms = points.map(({ shift, weight }) => {
    const nodes = new Float64Array(size * dimension);
    for (const face of grid.sides[side]) {
      for (let k = 0; k < dimension; k++) nodes[face * dimension + k] = grid.nodes[face * dimension + k] + shift[k];
    }
    return nodalTerm({ dimension, size, nodes }, grid.sides[side], new Float64Array(size).fill(weight));
  });
  return (c, into, t) => {
    for (const add of terms) add(c, into, t);
  };
}
