import { workspace } from "../kernels/workspace.ts";
import type { Analysis, Supernode } from "./analysis.ts";
import {
  factorLength,
  frontSize,
  frontStride,
  frontTotals,
  parentRows,
  type Scatter,
  scatterOf,
  updateLength,
  usedColumns,
} from "./fronts.ts";
import { type Factorisation, PIVOT_FLOOR } from "./solver.ts";
import { diagonalPlaces, type SparseMatrix } from "./sparse.ts";
import { substitution, substitutionNeeds } from "./substitution.ts";

/** The arrays of the upper triangle, or of the transposed lower one. */
interface Triangle extends Scatter {
  readonly front: Float64Array;
  readonly frontAt: number;
  readonly stackAt: number;
  readonly factorAt: number;
}

/**
 * Duff and Reid's multifrontal elimination on the SIMD kernels, without pivoting: Cholesky if `symmetric`, which
 * declines a matrix that is not positive definite, and otherwise LU, which declines only a vanishing pivot.
 */
export function multifrontal(matrix: SparseMatrix, analysis: Analysis, symmetric: boolean): Factorisation {
  const { rows } = matrix;
  const { supernodes, borders, slots, slotOf } = analysis;
  const totals = frontTotals(analysis);
  const copies = symmetric ? 1 : 2;
  const needs = substitutionNeeds(analysis, totals.front);
  const memory = workspace(
    `The factorisation of a matrix of ${rows} rows`,
    rows,
    {
      ...{ fronts: copies * totals.front, stacks: copies * totals.stack, factors: copies * totals.factor },
      ...{ floors: slots, ...needs.reals },
    },
    { parents: borders.length, ...needs.integers },
  );
  const { kernels, reals, integers } = memory;
  const { floors } = reals;
  const [floorsAt, parentsAt] = [floors.byteOffset, integers.parents.byteOffset];
  const diagonal = diagonalPlaces(matrix);
  parentRows(analysis, integers.parents);
  const triangles = Array.from({ length: copies }, (_, k): Triangle => {
    const front = reals.fronts.subarray(k * totals.front);
    const stackAt = reals.stacks.byteOffset + 8 * k * totals.stack;
    const factorAt = reals.factors.byteOffset + 8 * k * totals.factor;
    return { ...scatterOf(matrix, analysis, k === 1), front, frontAt: front.byteOffset, stackAt, factorAt };
  });
  const [upper, lower] = [triangles[0], triangles[copies - 1]];

  /** The updates of the supernode's children lie on the stack from `top` on. */
  function assemble(triangle: Triangle, s: number, top: number, values: Float64Array): void {
    const { front, frontAt, stackAt, starts, sources, places } = triangle;
    const node = supernodes[s];
    const stride = frontStride(node);
    kernels.clearFront(frontAt, 8 * stride, frontSize(node));
    for (let e = starts[s], end = starts[s + 1]; e < end; e++) front[places[e]] = values[sources[e]];
    for (let dummy = node.unknowns; dummy < node.pivots; dummy++) front[dummy * (stride + 1)] = 1;
    for (let k = 0, at = top; k < node.children.length; at += updateLength(node.children[k++])) {
      const { borderStart, borderSize } = node.children[k];
      kernels.addUpdate(frontAt, 8 * stride, stackAt + 8 * at, parentsAt + 4 * borderStart, borderSize);
    }
  }

  /** Writes to the factors from `filled` on, and leaves the supernode's own update on the stack at `top`. */
  function eliminate(node: Supernode, top: number, filled: number): boolean {
    const { pivots, borderSize } = node;
    const stride = 8 * frontStride(node);
    const done = kernels.eliminate(
      upper.frontAt,
      lower.frontAt,
      stride,
      pivots,
      usedColumns(node),
      frontSize(node),
      floorsAt + 8 * node.firstSlot,
      upper.factorAt + 8 * filled,
      lower.factorAt + 8 * filled,
    );
    for (let k = 0; k < copies; k++) {
      const { frontAt, stackAt } = triangles[k];
      kernels.saveUpdate(stackAt + 8 * top, frontAt + pivots * (stride + 8), stride, borderSize);
    }
    return done !== 0;
  }

  return {
    // Measured: a multiplication costs half as much in a front as in a substitution, and handling an entry 12 times.
    solvesPerFactor: (copies * (totals.work / 2 + 12 * totals.factor)) / (2 * totals.factor),
    factor(values: Float64Array): boolean {
      for (let i = 0; i < rows; i++)
        floors[slotOf[i]] = diagonal[i] < 0 ? 0 : PIVOT_FLOOR * Math.abs(values[diagonal[i]]);
      for (let s = 0, top = 0, filled = 0; s < supernodes.length; s++) {
        const node = supernodes[s];
        for (let k = 0; k < node.children.length; k++) top -= updateLength(node.children[k]);
        for (let k = 0; k < copies; k++) assemble(triangles[k], s, top, values);
        if (!eliminate(node, top, filled)) return false;
        top += updateLength(node);
        filled += factorLength(node);
      }
      return true;
    },
    solve: substitution(analysis, memory, lower.factorAt, upper.factorAt),
  };
}
