import { axpy, type DenseMatrix, denseRow, normMax } from "subdiff/core";
import { rotateRows } from "./triangle.ts";

/** Qᵀ·[A | b], where Q is kept such that the `active` columns of A, in their order, form an upper triangle. */
export interface ColumnQr {
  /** One more than A has, so that a dependent column can enter. The last entry of each belongs to b. */
  readonly rows: readonly Float64Array[];
  readonly active: readonly number[];
  /** The size of round-off in an entry of A. */
  readonly noise: number;
  add(column: number): void;
  /** Takes out active[position]. */
  remove(position: number): void;
}

export function columnQr(matrix: DenseMatrix, data: Float64Array): ColumnQr {
  const width = matrix.columns + 1;
  const rows = Array.from({ length: matrix.rows + 1 }, () => new Float64Array(width));
  for (let i = 0; i < matrix.rows; i++) {
    rows[i].set(denseRow(matrix, i));
    rows[i][width - 1] = data[i];
  }
  const active: number[] = [];
  const noise = Number.EPSILON * normMax(matrix.values);
  const sums = new Float64Array(width);

  /** Householder's reflection that clears `column` below row `top`. */
  function reflect(top: number, column: number): void {
    let below = 0;
    for (let i = top + 1; i < rows.length; i++) below += rows[i][column] ** 2;
    if (below === 0) return;
    const head = rows[top][column];
    const length = (head < 0 ? -1 : 1) * Math.sqrt(head * head + below);
    const vector = rows.slice(top).map((row, i) => (i === 0 ? head + length : row[column]));
    sums.fill(0);
    for (let i = 0; i < vector.length; i++) axpy(vector[i], rows[top + i], sums);
    for (let i = 0; i < vector.length; i++) {
      axpy(-vector[i] / (length * vector[0]), sums, rows[top + i]);
      if (i > 0) rows[top + i][column] = 0;
    }
  }

  return {
    rows,
    active,
    noise,
    add(column) {
      const top = active.length;
      reflect(top, column);
      // A dependent column gets a pivot of round-off size. The next step then runs along the null vector.
      if (rows[top][column] === 0) rows[top][column] = noise;
      active.push(column);
    },
    remove(position) {
      active.splice(position, 1);
      for (let i = position; i < active.length; i++) rotateRows(rows[i], rows[i + 1], active[i], 0, width);
    },
  };
}

/** The rows of a system [A' | b'] with the minimisers of ‖Ax − b‖, as many as the numerical rank of A. */
export function compressedRows(matrix: DenseMatrix, data: Float64Array): Float64Array[] {
  const { rows, active, noise, add } = columnQr(matrix, data);
  const squares = new Float64Array(matrix.columns);
  while (active.length < Math.min(matrix.rows, matrix.columns)) {
    squares.fill(0);
    for (let i = active.length; i < rows.length; i++) {
      const row = rows[i];
      for (let j = 0; j < squares.length; j++) squares[j] += row[j] * row[j];
    }
    const largest = normMax(squares);
    if (largest <= 16 * matrix.rows * noise ** 2) break;
    add(squares.indexOf(largest));
  }
  return rows.slice(0, active.length);
}
