import { type Dissection, nestedDissection } from "./dissection.ts";
import { type Graph, graphOf } from "./graph.ts";
import type { SparseMatrix } from "./sparse.ts";

/**
 * A group of unknowns with one dense front. The kernels take pivots four at a time, so a group is padded with dummy
 * unknowns, and a slot is a place in the order of elimination that counts them.
 */
export interface Supernode {
  readonly firstSlot: number;
  /** Its unknowns, and those with the dummies. */
  readonly unknowns: number;
  readonly pivots: number;
  /** Its range in `borders`: the later slots, ascending, that its elimination changes. */
  readonly borderStart: number;
  readonly borderSize: number;
  readonly children: readonly Supernode[];
}

/** What a factorisation needs to know of a pattern, whatever the values. */
export interface Analysis {
  readonly order: Int32Array;
  readonly slotOf: Int32Array;
  readonly slots: number;
  /** Children before parents. */
  readonly supernodes: readonly Supernode[];
  readonly borders: Int32Array;
}

export const roundUp = (count: number, multiple: number): number => Math.ceil(count / multiple) * multiple;

function assignSlots({ order, ends }: Dissection): { slotOf: Int32Array; slots: number } {
  const slotOf = new Int32Array(order.length);
  let slots = 0;
  for (let group = 0, k = 0; group < ends.length; group++) {
    while (k < ends[group]) slotOf[order[k++]] = slots++;
    slots = roundUp(slots, 4);
  }
  return { slotOf, slots };
}

/** A supernode's border is made of its later neighbours and of what remains of its children's borders. */
function analyseOrder({ rowStart, column }: Graph, dissection: Dissection): Analysis {
  const { order, ends } = dissection;
  const { slotOf, slots } = assignSlots(dissection);
  const seenBy = new Int32Array(slots).fill(-1);
  const waiting: Supernode[] = [];
  let borders = new Int32Array(4 * slots);
  let count = 0;
  const supernodes = ends.map((end, group): Supernode => {
    const start = group > 0 ? ends[group - 1] : 0;
    const firstSlot = slotOf[order[start]];
    const pivots = roundUp(end - start, 4);
    const borderStart = count;
    if (count + slots > borders.length) {
      const larger = new Int32Array(2 * borders.length);
      larger.set(borders);
      borders = larger;
    }
    const add = (slot: number): void => {
      if (slot < firstSlot + pivots || seenBy[slot] === group) return;
      seenBy[slot] = group;
      borders[count++] = slot;
    };
    const children = waiting.splice(waiting.length - dissection.children[group]);
    for (const child of children) for (let k = 0; k < child.borderSize; k++) add(borders[child.borderStart + k]);
    for (let m = start; m < end; m++) {
      for (let k = rowStart[order[m]], last = rowStart[order[m] + 1]; k < last; k++) add(slotOf[column[k]]);
    }
    borders.subarray(borderStart, count).sort();
    const node = { firstSlot, unknowns: end - start, pivots, borderStart, borderSize: count - borderStart, children };
    waiting.push(node);
    return node;
  });
  return { order, slotOf, slots, supernodes, borders: borders.slice(0, count) };
}

const known = new WeakMap<Int32Array, { readonly rowStart: Int32Array; readonly analysis: Analysis }>();

/** Matrices that share their `rowStart` and `column` share one analysis, for as long as those arrays live. */
export function analyse(matrix: SparseMatrix, coordinates?: Float64Array): Analysis {
  const { rowStart, column } = matrix;
  const earlier = known.get(column);
  if (earlier?.rowStart === rowStart) return earlier.analysis;
  const graph = graphOf(matrix);
  const analysis = analyseOrder(graph, nestedDissection(graph, coordinates));
  known.set(column, { rowStart, analysis });
  return analysis;
}
