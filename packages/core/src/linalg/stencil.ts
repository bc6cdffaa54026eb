import { workspace } from "../kernels/workspace.ts";
import type { SparseMatrix } from "./sparse.ts";

/** Diagonals may hold this many times the entries of the pattern before compressed rows are quicker. */
const MOST_PADDING = 2.5;

/** The j − i of the diagonals that hold a nonzero, ascending. */
function offsetsOf({ rows, rowStart, column, values }: SparseMatrix): number[] {
  const used = new Uint8Array(2 * rows);
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) if (values[k] !== 0) used[rows + column[k] - i] = 1;
  }
  const offsets: number[] = [];
  for (let at = used.indexOf(1); at >= 0; at = used.indexOf(1, at + 1)) offsets.push(at - rows);
  return offsets;
}

/** Writes entry (i, i + offsets[d]) to store[starts[d] + i]. */
function spread(
  matrix: SparseMatrix,
  offsets: readonly number[],
  starts: readonly number[],
  store: Float64Array,
): void {
  const { rows, rowStart, column, values } = matrix;
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i], end = rowStart[i + 1], d = 0; k < end; k++) {
      if (values[k] === 0) continue;
      while (offsets[d] < column[k] - i) d++;
      store[starts[d] + i] = values[k];
    }
  }
}

function equalRuns(store: Float64Array, first: number, second: number, length: number): boolean {
  for (let i = 0; i < length; i++) if (store[first + i] !== store[second + i]) return false;
  return true;
}

/** A₁·x₁ + A₂·x₂ + …, for square matrices of one size. */
export interface StencilProduct {
  /** x₁, x₂, …, at first zero, to read and to write. They lie where the kernels reach them without a copy. */
  readonly vectors: readonly Float64Array[];
  /** The next call overwrites the result. */
  evaluate(): Float64Array;
}

/**
 * The product for matrices that have few diagonals, as on a grid; undefined for others. The values are copied now and
 * stored by diagonals, which the SIMD kernels multiply without reading an index.
 */
export function stencilProduct(matrices: readonly SparseMatrix[]): StencilProduct | undefined {
  const { rows } = matrices[0];
  const offsets = matrices.map(offsetsOf);
  const count = offsets.flat().length;
  if (count * rows > MOST_PADDING * matrices.reduce((sum, { rowStart }) => sum + rowStart[rows], 0)) return undefined;
  // Each diagonal and each vector is a run of `rows` numbers with enough zeros around it for any shift.
  const margin = 8 * Math.ceil((8 + Math.max(0, ...offsets.flat().map(Math.abs))) / 8);
  const padded = 8 * Math.ceil(rows / 8);
  const runStart = (run: number): number => margin + run * ((padded + margin) | 8);
  const lengths = { store: runStart(matrices.length + count), sum: padded };
  const { over, reals, integers } = workspace(`A product of ${rows} rows`, rows, lengths, { terms: 2 * count });
  const { store, sum } = reals;
  const { terms } = integers;
  let term = 0;
  matrices.forEach((matrix, m) => {
    const starts = offsets[m].map((_, d) => runStart(matrices.length + term + d));
    spread(matrix, offsets[m], starts, store);
    offsets[m].forEach((offset, d) => {
      // A symmetric matrix reads its lower diagonals from the upper ones, and so moves half the bytes.
      const mirror = offset < 0 ? offsets[m].indexOf(-offset) : -1;
      const shared = mirror >= 0 && equalRuns(store, starts[d], starts[mirror] + offset, rows);
      terms[2 * term] = store.byteOffset + 8 * (shared ? starts[mirror] + offset : starts[d]);
      terms[2 * term++ + 1] = store.byteOffset + 8 * (runStart(m) + offset);
    });
  });
  const result = sum.subarray(0, rows);
  return {
    vectors: matrices.map((_, m) => store.subarray(runStart(m), runStart(m) + rows)),
    evaluate(): Float64Array {
      over("sumProducts", padded, (from, to) => [
        sum.byteOffset,
        terms.byteOffset,
        terms.byteOffset + 8 * count,
        from,
        to,
      ]);
      return result;
    },
  };
}
