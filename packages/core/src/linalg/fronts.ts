import { type Analysis, roundUp, type Supernode } from "./analysis.ts";
import { type SparseMatrix, transposeSparse } from "./sparse.ts";

/** The rows of a supernode's front. */
export const frontSize = ({ pivots, borderSize }: Supernode): number => pivots + roundUp(borderSize, 4);
/** The distance of those rows: an odd multiple of 4, which spreads them over the cache sets. */
export const frontStride = (node: Supernode): number => frontSize(node) | 4;
/** The columns that go into the factor, which holds them in pairs. */
export const usedColumns = ({ pivots, borderSize }: Supernode): number => pivots + roundUp(borderSize, 2);
/** The numbers that a supernode adds to one factor, and those that it hands to its parent. */
export const factorLength = (node: Supernode): number => node.pivots * (usedColumns(node) - (node.pivots - 1) / 2);
export const updateLength = ({ borderSize }: Supernode): number => (borderSize * (borderSize + 1)) / 2;

/** The lengths of one triangle's arrays, and the multiplications that it takes. */
export function frontTotals({ supernodes }: Analysis): { front: number; stack: number; factor: number; work: number } {
  const totals = { front: 0, stack: 0, factor: 0, work: 0 };
  let top = 0;
  for (const node of supernodes) {
    for (const child of node.children) top -= updateLength(child);
    top += updateLength(node);
    totals.stack = Math.max(totals.stack, top + 1);
    totals.front = Math.max(totals.front, frontSize(node) * frontStride(node));
    totals.factor += factorLength(node);
    totals.work += ((node.pivots + node.borderSize) ** 3 - node.borderSize ** 3) / 6;
  }
  return totals;
}

/** Entry e, for starts[s] ≤ e < starts[s + 1], takes values[sources[e]] to places[e] in the front of supernode s. */
export interface Scatter {
  readonly starts: Int32Array;
  readonly sources: Int32Array;
  readonly places: Int32Array;
}

/** Writes to local[slot] the row that each slot of a supernode has in its front. */
function numberFront(node: Supernode, borders: Int32Array, local: Int32Array): void {
  for (let k = 0; k < node.pivots; k++) local[node.firstSlot + k] = k;
  for (let k = 0; k < node.borderSize; k++) local[borders[node.borderStart + k]] = node.pivots + k;
}

/** For each entry of `borders`, its row in the parent's front. */
export function parentRows({ supernodes, borders, slots }: Analysis, out: Int32Array): void {
  const local = new Int32Array(slots);
  for (const node of supernodes) {
    if (node.children.length > 0) numberFront(node, borders, local);
    for (const { borderStart, borderSize } of node.children) {
      for (let k = borderStart; k < borderStart + borderSize; k++) out[k] = local[borders[k]];
    }
  }
}

/** Where the matrix's upper triangle goes, in the order of elimination; or its lower one, transposed. */
export function scatterOf(matrix: SparseMatrix, analysis: Analysis, transposed: boolean): Scatter {
  const { supernodes, borders, order, slotOf, slots } = analysis;
  const { rowStart, column, source } = transposed ? transposeSparse(matrix) : { ...matrix, source: undefined };
  const local = new Int32Array(slots);
  const starts = new Int32Array(supernodes.length + 1);
  const [sources, places] = [new Int32Array(column.length), new Int32Array(column.length)];
  let count = 0;
  let next = 0;
  supernodes.forEach((node, s) => {
    numberFront(node, borders, local);
    const stride = frontStride(node);
    for (let row = 0; row < node.unknowns; row++) {
      const i = order[next++];
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        const slot = slotOf[column[k]];
        if (slot < node.firstSlot + row) continue;
        sources[count] = source ? source[k] : k;
        places[count++] = row * stride + local[slot];
      }
    }
    starts[s + 1] = count;
  });
  return { starts, sources: sources.subarray(0, count), places: places.subarray(0, count) };
}
