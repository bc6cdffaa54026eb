import { LONG_VECTOR } from "../kernels/workspace.ts";
import { distanceLevels, type Graph, geometricLevels, type Levels } from "./graph.ts";

/** An order of elimination, in groups that are eliminated together. A group follows the subtrees that it separates. */
export interface Dissection {
  /** The nodes, the first to be eliminated first. */
  readonly order: Int32Array;
  /** Where each group ends in `order`. */
  readonly ends: readonly number[];
  /** How many subtrees each group joins. */
  readonly children: readonly number[];
}

interface Cut {
  levels?: Levels;
  at: number;
  /** The size of the separator, which the kernels pad to a multiple of 4, over the product of the two sides. */
  cost: number;
}

/** A part this small is eliminated as one dense block. */
const LEAF = 16;
/** The first cut of a large graph leaves at least this share on either side, since two threads may take one each. */
const FAIR_SHARE = 0.45;

/** Improves `best` by the cuts of one direction with `least` nodes or more a side. Two histograms price them all at once. */
function tryCuts(part: Int32Array, levels: Levels, counts: Int32Array, least: number, best: Cut): void {
  const { height, low } = levels;
  let bottom = height[part[0]];
  let top = bottom;
  for (let k = 1; k < part.length; k++) {
    bottom = Math.min(bottom, height[part[k]]);
    top = Math.max(top, height[part[k]]);
  }
  if (top - bottom > 2 * part.length) return;
  for (let k = 0; k < part.length; k++) {
    counts[2 * (height[part[k]] - bottom)]++;
    counts[2 * Math.max(0, low[part[k]] - bottom) + 1]++;
  }
  for (let c = 0, below = 0, touching = 0; c <= top - bottom; c++) {
    below += counts[2 * c];
    touching += counts[2 * c + 1];
    counts[2 * c] = counts[2 * c + 1] = 0;
    const cost = (4 * Math.ceil((touching - below) / 4) + 0.5) / (below * (part.length - touching));
    if (cost >= best.cost || Math.min(below, part.length - touching) < least) continue;
    best.levels = levels;
    best.at = bottom + c + 1;
    best.cost = cost;
  }
}

/** Rearranges a part as one side, the other side and the separator. Returns where the two sides end. */
function split(part: Int32Array, { height, low }: Levels, at: number, spare: Int32Array): [number, number] {
  let below = 0;
  let above = 0;
  let between = part.length;
  for (let k = 0; k < part.length; k++) {
    const i = part[k];
    if (height[i] < at) part[below++] = i;
    else if (low[i] < at) spare[--between] = i;
    else spare[above++] = i;
  }
  for (let k = 0; k < above; k++) part[below + k] = spare[k];
  for (let k = between; k < part.length; k++) part[k] = spare[k];
  return [below, between];
}

/** George's nested dissection, by planes where there are coordinates and by breadth-first levels otherwise. */
export function nestedDissection(graph: Graph, coordinates?: Float64Array): Dissection {
  const { rows } = graph;
  const order = new Int32Array(rows);
  for (let i = 0; i < rows; i++) order[i] = i;
  const [counts, spare] = [new Int32Array(4 * rows + 2), new Int32Array(rows)];
  const planes = geometricLevels(graph, coordinates);
  const byDistance = distanceLevels(graph);
  const [ends, children]: number[][] = [[], []];

  function dissect(from: number, to: number, depth: number): number {
    let subtrees = 0;
    let separator = from;
    // Cuts that stay lopsided for this long mean a graph with no good separator, whose factor is dense in any order.
    if (to - from > LEAF && depth < 200) {
      const part = order.subarray(from, to);
      const best: Cut = { levels: undefined, at: 0, cost: Infinity };
      for (const least of depth === 0 && rows >= LONG_VECTOR ? [FAIR_SHARE * rows, 0] : [0]) {
        if (!best.levels) for (const levels of planes) tryCuts(part, levels, counts, least, best);
        if (!best.levels) tryCuts(part, byDistance(part), counts, least, best);
      }
      if (best.levels) {
        const [first, second] = split(part, best.levels, best.at, spare);
        separator = from + second;
        subtrees = dissect(from, from + first, depth + 1) + dissect(from + first, separator, depth + 1);
      }
    }
    if (separator === to) return subtrees;
    ends.push(to);
    children.push(subtrees);
    return 1;
  }

  dissect(0, rows, 0);
  return { order, ends, children };
}
