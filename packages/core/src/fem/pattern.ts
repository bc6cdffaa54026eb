import type { SparseMatrix } from "../linalg/sparse.ts";

/** Where a square sparse matrix has entries. */
export type SparsePattern = Pick<SparseMatrix, "rowStart" | "column">;

/** The cells around each node: those of node i start at cells[first[k]] for start[i] ≤ k < start[i + 1]. */
function cellsAround(size: number, cells: Int32Array, perCell: number): { start: Int32Array; first: Int32Array } {
  const start = new Int32Array(size + 2);
  for (let k = 0; k < cells.length; k++) start[cells[k] + 2]++;
  for (let i = 2; i < start.length; i++) start[i] += start[i - 1];
  const first = new Int32Array(cells.length);
  for (let cell = 0; cell < cells.length; cell += perCell) {
    for (let k = cell; k < cell + perCell; k++) first[start[cells[k] + 1]++] = cell;
  }
  return { start, first };
}

/** The pattern that couples any two of `size` nodes that share a cell. */
export function cellPattern(size: number, cells: Int32Array, perCell: number): SparsePattern {
  const { start, first } = cellsAround(size, cells, perCell);
  const rowStart = new Int32Array(size + 1);
  const lastSeenIn = new Int32Array(size).fill(-1);
  let column = new Int32Array(size * (2 * perCell + 1));
  let end = 0;
  for (let row = 0; row < size; row++) {
    const begin = end;
    const needed = begin + (start[row + 1] - start[row]) * perCell;
    if (needed > column.length) {
      const larger = new Int32Array(2 * needed);
      larger.set(column);
      column = larger;
    }
    for (let around = start[row]; around < start[row + 1]; around++) {
      for (let k = first[around], stop = k + perCell; k < stop; k++) {
        const node = cells[k];
        if (lastSeenIn[node] === row) continue;
        lastSeenIn[node] = row;
        let place = end++;
        for (; place > begin && column[place - 1] > node; place--) column[place] = column[place - 1];
        column[place] = node;
      }
    }
    rowStart[row + 1] = end;
  }
  return { rowStart, column: column.slice(0, end) };
}

/** The index in `values` of the entry (row, at), which the pattern must hold. */
export function entryIndex({ rowStart, column }: SparsePattern, row: number, at: number): number {
  let k = rowStart[row];
  while (column[k] < at) k++;
  return k;
}

/** The zero matrix of a pattern. */
export function zeroMatrix({ rowStart, column }: SparsePattern): SparseMatrix {
  const rows = rowStart.length - 1;
  return { rows, columns: rows, rowStart, column, values: new Float64Array(column.length) };
}
