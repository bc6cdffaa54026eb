/**
 * Compressed sparse rows: row i holds the entries rowStart[i] ≤ k < rowStart[i + 1], with ascending `column[k]`.
 * Matrices of one pattern share `rowStart` and `column`, so they add by their `values` and share one analysis.
 */
export interface SparseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly rowStart: Int32Array;
  readonly column: Int32Array;
  readonly values: Float64Array;
}

/** out = A·x. `out` must not be `x`. */
export function multiply(a: SparseMatrix, x: Float64Array, out: Float64Array = new Float64Array(a.rows)): Float64Array {
  const { rows, rowStart, column, values } = a;
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) sum += values[k] * x[column[k]];
    out[i] = sum;
  }
  return out;
}
