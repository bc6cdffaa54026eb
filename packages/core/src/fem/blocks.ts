import type { FiniteElementBasis } from "./basis.ts";
import { shapeFunction } from "./element.ts";
import { emptyCellMap, facetMeasure, invertCellMap, readCellMap } from "./geometry.ts";
import { entryIndex } from "./pattern.ts";

/** Cells are integrated a block at a time, so that each loop is tight and its arrays stay in the cache. */
const POINTS_IN_BLOCK = 2048;

/** The geometry of a mesh with more quadrature points is computed again at every pass and not stored. */
const MOST_STORED_POINTS = 3e6;

/** Storing costs several passes, so a fine mesh, or a rule as for an error, waits to see if it is used often. */
const MANY_POINTS = { inCell: 6, inAll: 1e5, passes: 4 };

/** A run of cells with their geometry. Values at quadrature points are ordered cell by cell. */
export interface Block {
  first: number;
  count: number;
  /** x, y and z at the quadrature points. */
  readonly coordinates: readonly Float64Array[];
  /** |det J| and J⁻¹ of each cell. */
  readonly measure: Float64Array;
  readonly inverse: Float64Array;
  /** Where each local matrix goes in the global one, and the first cell of the run for which that was found. */
  entries?: Int32Array;
  entriesFrom: number;
}

/** What integration over a basis keeps from one pass to the next. */
export interface Workspace {
  readonly basis: FiniteElementBasis;
  readonly cellCount: number;
  readonly cellsInBlock: number;
  /** The passes over the mesh that are left before its geometry is stored. */
  unstoredPasses: number;
  readonly blocks: Block[];
  /** Shape function i at point q of n: values[q·n + i]; its derivative along ξ_r: derivatives[r][q·n + i]. */
  readonly values: Float64Array;
  readonly derivatives: readonly Float64Array[];
  readonly tensors: Map<number, Float64Array>;
  readonly scratch: Float64Array[];
  /** Room for numbers of which each cell of a block has one. */
  readonly factors: Float64Array;
  readonly local: Float64Array;
  readonly moments: readonly Float64Array[];
}

const workspaces = new WeakMap<FiniteElementBasis, Workspace>();

function tabulate({ element, rule }: FiniteElementBasis, along?: number): Float64Array {
  const { dimension, functions } = element;
  return Float64Array.from({ length: rule.weights.length * functions.length }, (_, k) => {
    const point = rule.points.subarray(Math.floor(k / functions.length) * dimension);
    return shapeFunction(element, k % functions.length, point, along);
  });
}

export function workspaceOf(basis: FiniteElementBasis): Workspace {
  const known = workspaces.get(basis);
  if (known) return known;
  const points = basis.rule.weights.length;
  const cellCount = basis.cells.length / basis.element.functions.length;
  const blockCount = Math.ceil((cellCount * points) / POINTS_IN_BLOCK);
  const cellsInBlock = Math.ceil(cellCount / blockCount);
  const perCell = (): Float64Array => new Float64Array(cellsInBlock);
  const many = points >= MANY_POINTS.inCell || cellCount * points >= MANY_POINTS.inAll;
  const workspace: Workspace = {
    basis,
    cellCount,
    cellsInBlock,
    unstoredPasses: cellCount * points > MOST_STORED_POINTS ? Infinity : many ? MANY_POINTS.passes : 0,
    blocks: [],
    values: tabulate(basis),
    derivatives: basis.element.axes.map((_, r) => tabulate(basis, r)),
    tensors: new Map(),
    scratch: [],
    factors: perCell(),
    local: perCell(),
    moments: Array.from({ length: points * basis.dimension ** 2 }, perCell),
  };
  workspaces.set(basis, workspace);
  return workspace;
}

/** A reusable array with room for a value at each quadrature point of a block. Different levels do not overlap. */
export function scratchAt({ basis, cellsInBlock, scratch }: Workspace, level: number): Float64Array {
  while (scratch.length <= level) scratch.push(new Float64Array(cellsInBlock * basis.rule.weights.length));
  return scratch[level];
}

function emptyBlock({ basis, cellsInBlock, blocks }: Workspace): Block {
  const length = cellsInBlock * basis.rule.weights.length;
  const coordinates = [0, 1, 2].map((axis) =>
    axis >= basis.dimension && blocks.length > 0 ? blocks[0].coordinates[axis] : new Float64Array(length),
  );
  const inverse = new Float64Array(cellsInBlock * basis.dimension ** 2);
  const measure = new Float64Array(cellsInBlock);
  return { first: -1, count: 0, coordinates, measure, inverse, entries: undefined, entriesFrom: -1 };
}

function fillGeometry(basis: FiniteElementBasis, { first, count, coordinates, measure, inverse }: Block): void {
  const { dimension, rule } = basis;
  const own = basis.element.dimension;
  const reference = rule.points;
  const points = rule.weights.length;
  const map = emptyCellMap();
  const { origin, edges } = map;
  for (let cell = 0; cell < count; cell++) {
    readCellMap(basis, first + cell, map);
    measure[cell] = own < dimension ? facetMeasure(map, own) : invertCellMap(map, own, inverse, cell * own * own);
    for (let a = 0; a < dimension; a++) {
      const coordinate = coordinates[a];
      for (let q = 0; q < points; q++) {
        let x = origin[a];
        for (let r = 0; r < own; r++) x += edges[3 * r + a] * reference[q * own + r];
        coordinate[cell * points + q] = x;
      }
    }
  }
}

/** The block that starts at cell `first`, a multiple of `cellsInBlock`. The next call may overwrite it. */
export function blockAt(workspace: Workspace, first: number): Block {
  const { basis, blocks, cellCount, cellsInBlock } = workspace;
  if (first === 0) workspace.unstoredPasses--;
  const index = workspace.unstoredPasses < 0 ? first / cellsInBlock : 0;
  blocks[index] ??= emptyBlock(workspace);
  const block = blocks[index];
  if (block.first !== first) {
    block.first = first;
    block.count = Math.min(cellsInBlock, cellCount - first);
    fillGeometry(basis, block);
  }
  return block;
}

/** The index in a matrix's `values` of each entry (test, trial) of each cell of the block. */
export function entriesOf({ basis, cellsInBlock }: Workspace, block: Block): Int32Array {
  const { cells } = basis;
  const n = basis.element.functions.length;
  block.entries ??= new Int32Array(cellsInBlock * n * n);
  const { entries, first, count } = block;
  if (block.entriesFrom === first) return entries;
  const pattern = basis.pattern();
  for (let start = first * n, next = 0; start < (first + count) * n; start += n) {
    for (let i = start; i < start + n; i++) {
      for (let j = start; j < start + n; j++) entries[next++] = entryIndex(pattern, cells[i], cells[j]);
    }
  }
  block.entriesFrom = first;
  return entries;
}
