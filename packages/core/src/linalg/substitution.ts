import { LONG_VECTOR, type Workspace } from "../kernels/workspace.ts";
import type { Analysis } from "./analysis.ts";
import { factorLength } from "./fronts.ts";

type Real = "permuted" | "vector" | "work" | "otherWork";
type Whole = "shapes" | "borders" | "slotOf" | "rowOf";

/** The lengths of the arrays that a substitution needs beside the factors, whose largest front has `front` entries. */
export function substitutionNeeds(
  { supernodes, borders, slots, slotOf }: Analysis,
  front: number,
): { reals: Record<Real, number>; integers: Record<Whole, number> } {
  const rows = slotOf.length;
  const work = Math.ceil(Math.sqrt(front)) + 2;
  return {
    reals: { permuted: slots + work, vector: rows + 1, work, otherWork: work },
    integers: { shapes: 2 * supernodes.length, borders: borders.length, slotOf: rows, rowOf: slots },
  };
}

/** Where a supernode starts in each of the arrays that the kernels walk, counted in entries. */
interface Mark {
  readonly index: number;
  readonly slot: number;
  readonly border: number;
  readonly factor: number;
}

function markAt({ supernodes, borders, slots }: Analysis, index: number): Mark {
  const { firstSlot = slots, borderStart = borders.length } = supernodes[index] ?? {};
  let factor = 0;
  for (let s = 0; s < index; s++) factor += factorLength(supernodes[s]);
  return { index, slot: firstSlot, border: borderStart, factor };
}

/**
 * Returns what solves with the packed factors at two addresses. A large system is swept as two halves and the separator
 * between them. The second half works on its own copy of the separator, past the last slot, so the halves write nothing
 * in common and the digits are the same on one thread as on two.
 */
export function substitution(
  analysis: Analysis,
  { kernels, reals, integers, both, over }: Workspace<Real, Whole>,
  lowerAt: number,
  upperAt: number,
): (b: Float64Array, out: Float64Array) => void {
  const { supernodes, slots, slotOf } = analysis;
  const { permuted, vector, work, otherWork } = reals;
  const { shapes, borders, rowOf } = integers;
  const rows = slotOf.length;
  borders.set(analysis.borders);
  integers.slotOf.set(slotOf);
  // A dummy unknown reads the 0 at the end of `vector`.
  rowOf.fill(rows);
  for (let i = 0; i < rows; i++) rowOf[slotOf[i]] = i;
  supernodes.forEach(({ pivots, borderSize }, s) => {
    shapes[2 * s] = pivots;
    shapes[2 * s + 1] = borderSize;
  });

  const { children } = supernodes[supernodes.length - 1];
  const halved = rows >= LONG_VECTOR && children.length > 1;
  const cuts = halved ? [supernodes.indexOf(children[0]) + 1, supernodes.length - 1] : [0, 0];
  const [start, middle, root, end] = [0, ...cuts, supernodes.length].map((index) => markAt(analysis, index));
  const separator = halved ? slots - root.slot : 0;
  for (let k = middle.border; k < root.border; k++) if (borders[k] >= root.slot) borders[k] += separator;

  const x = permuted.byteOffset;
  const shapeAt = ({ index }: Mark): number => shapes.byteOffset + 8 * index;
  const borderAt = ({ border }: Mark): number => borders.byteOffset + 4 * border;
  const sweeps = (from: Mark, to: Mark, { byteOffset }: Float64Array): Record<"forward" | "backward", number[]> => ({
    forward: [x, x + 8 * from.slot, byteOffset, lowerAt + 8 * from.factor, shapeAt(from), shapeAt(to), borderAt(from)],
    backward: [x, x + 8 * to.slot, byteOffset, upperAt + 8 * to.factor, shapeAt(to), shapeAt(from), borderAt(to)],
  });
  const [first, second, top] = [sweeps(start, middle, work), sweeps(middle, root, otherWork), sweeps(root, end, work)];
  const gather = (out: Float64Array, source: Float64Array, places: Int32Array): (() => void) => {
    const [outAt, sourceAt, placesAt] = [out.byteOffset, source.byteOffset, places.byteOffset];
    const range = (from: number, to: number): number[] => [outAt + 8 * from, sourceAt, placesAt + 4 * from, to - from];
    return () => over("gather", places.length, range);
  };
  const [permute, restore] = [gather(permuted, vector, rowOf), gather(vector, permuted, integers.slotOf)];
  const result = vector.subarray(0, rows);
  return (b, out) => {
    result.set(b);
    permute();
    if (halved) {
      permuted.fill(0, slots);
      both("solveForward", first.forward, second.forward);
      for (let k = 0; k < separator; k++) permuted[root.slot + k] += permuted[slots + k];
    }
    kernels.solveForward(...top.forward);
    kernels.solveBackward(...top.backward);
    if (halved) {
      permuted.copyWithin(slots, root.slot, slots);
      both("solveBackward", first.backward, second.backward);
    }
    restore();
    out.set(result);
  };
}
