import { type DenseMatrix, denseMatrix } from "subdiff/core";

/** Applies to the entries `from` ≤ j < `to` of two rows the rotation that clears `lower[pivot]`. */
export function rotateRows(upper: Float64Array, lower: Float64Array, pivot: number, from: number, to: number): void {
  const radius = Math.hypot(upper[pivot], lower[pivot]);
  if (radius === 0) return;
  const cos = upper[pivot] / radius;
  const sin = lower[pivot] / radius;
  for (let j = from; j < to; j++) {
    const above = upper[j];
    upper[j] = cos * above + sin * lower[j];
    lower[j] = cos * lower[j] - sin * above;
  }
  lower[pivot] = 0;
}

/** The factor R of a QR decomposition, built row by row. Banded rows in the order of their first entry keep it banded. */
export interface RowTriangle {
  readonly factor: DenseMatrix;
  clear(): void;
  /** Takes in a row that is zero outside `from` ≤ j < `to`, and leaves it zero everywhere. */
  absorb(row: Float64Array, from: number, to: number): void;
  /** x ← (RᵀR)⁻¹x. */
  solveNormal(x: Float64Array): void;
}

export function rowTriangle(size: number): RowTriangle {
  const factor = denseMatrix(size, size);
  const rows = Array.from({ length: size }, (_, i) => factor.values.subarray(i * size, (i + 1) * size));
  const ends = new Int32Array(size);
  return {
    factor,
    clear() {
      for (let i = 0; i < size; i++) rows[i].fill(0, i, ends[i]);
      ends.fill(0);
    },
    absorb(row, from, to) {
      for (let i = from, end = to; i < end; i++) {
        if (row[i] === 0) continue;
        end = Math.max(end, ends[i]);
        ends[i] = end;
        rotateRows(rows[i], row, i, i, end);
      }
    },
    solveNormal(x) {
      for (let i = 0; i < size; i++) {
        x[i] /= rows[i][i];
        for (let j = i + 1; j < ends[i]; j++) x[j] -= rows[i][j] * x[i];
      }
      for (let i = size - 1; i >= 0; i--) {
        for (let j = i + 1; j < ends[i]; j++) x[i] -= rows[i][j] * x[j];
        x[i] /= rows[i][i];
      }
    },
  };
}
