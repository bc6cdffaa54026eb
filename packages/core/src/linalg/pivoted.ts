import { type Factorisation, PIVOT_FLOOR } from "./solver.ts";
import type { SparseMatrix } from "./sparse.ts";

/** The diagonal, which the ordering counted on, stays the pivot while it is at least this share of the largest choice. */
const THRESHOLD = 0.25;

/** Sparse rows, appended one after another. */
interface Rows {
  readonly start: Int32Array;
  readonly index: number[];
  readonly value: number[];
}

/** Factors that bring the largest entry of each row, and then of each column, to 1. */
function equilibrate({ rows, rowStart, column }: SparseMatrix, values: Float64Array): [Float64Array, Float64Array] {
  const [rowSize, columnSize] = [new Float64Array(rows), new Float64Array(rows)];
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) rowSize[i] = Math.max(rowSize[i], Math.abs(values[k]));
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      columnSize[column[k]] = Math.max(columnSize[column[k]], Math.abs(values[k]) / rowSize[i]);
    }
  }
  return [rowSize.map((size) => 1 / size), columnSize.map((size) => 1 / size)];
}

/**
 * Gilbert and Peierls's sparse LU with threshold pivoting, row by row in the given order. Each row is solved against
 * the rows of U that it reaches. It declines only a singular matrix.
 */
export function pivotedLu(matrix: SparseMatrix, order: Int32Array): Factorisation {
  const { rows: n, rowStart, column } = matrix;
  // L is indexed by steps and holds the pivots apart; U has a unit diagonal and is indexed by the matrix's columns.
  const [lower, upper] = [0, 1].map((): Rows => ({ start: new Int32Array(n + 1), index: [], value: [] }));
  const [stepOf, columnOf, seenAt, path, resume, reached] = Array.from({ length: 6 }, () => new Int32Array(n));
  const [pivots, row, solved] = [new Float64Array(n), new Float64Array(n), new Float64Array(n)];
  let rowScale: Float64Array;
  let columnScale: Float64Array;

  /** Depth-first search from a column. It puts each column into `reached` before those that it changes. */
  function reach(root: number, step: number, first: number): number {
    let depth = -1;
    const enter = (j: number): void => {
      seenAt[j] = step;
      path[++depth] = j;
      resume[depth] = stepOf[j] < 0 ? 0 : upper.start[stepOf[j]];
    };
    for (enter(root); depth >= 0; ) {
      const j = path[depth];
      const end = stepOf[j] < 0 ? 0 : upper.start[stepOf[j] + 1];
      let k = resume[depth];
      while (k < end && seenAt[upper.index[k]] === step) k++;
      resume[depth] = k;
      if (k < end) enter(upper.index[k]);
      else reached[--first] = path[depth--];
    }
    return first;
  }

  function eliminateRow(step: number, values: Float64Array): boolean {
    const i = order[step];
    let first = n;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      row[column[k]] = values[k] * rowScale[i] * columnScale[column[k]];
      if (seenAt[column[k]] !== step) first = reach(column[k], step, first);
    }
    let best = -1;
    for (let m = first; m < n; m++) {
      const j = reached[m];
      const [earlier, factor] = [stepOf[j], row[j]];
      if (earlier < 0) {
        if (best < 0 || Math.abs(factor) > Math.abs(row[best])) best = j;
        continue;
      }
      lower.index.push(earlier);
      lower.value.push(factor);
      for (let k = upper.start[earlier]; k < upper.start[earlier + 1]; k++)
        row[upper.index[k]] -= factor * upper.value[k];
    }
    if (best < 0 || !(Math.abs(row[best]) > PIVOT_FLOOR && Math.abs(row[best]) < Infinity)) return false;
    if (stepOf[i] < 0 && Math.abs(row[i]) >= THRESHOLD * Math.abs(row[best])) best = i;
    [stepOf[best], columnOf[step], pivots[step]] = [step, best, row[best]];
    for (let m = first; m < n; m++) {
      const j = reached[m];
      if (stepOf[j] < 0) {
        upper.index.push(j);
        upper.value.push(row[j] / pivots[step]);
      }
      row[j] = 0;
    }
    for (const { start, index } of [lower, upper]) start[step + 1] = index.length;
    return true;
  }

  function product({ start, index, value }: Rows, step: number, x: Float64Array): number {
    let sum = 0;
    for (let k = start[step]; k < start[step + 1]; k++) sum += value[k] * x[index[k]];
    return sum;
  }

  return {
    factor(values: Float64Array): boolean {
      [rowScale, columnScale] = equilibrate(matrix, values);
      for (const { index, value } of [lower, upper]) index.length = value.length = 0;
      stepOf.fill(-1);
      seenAt.fill(-1);
      row.fill(0);
      for (let step = 0; step < n; step++) if (!eliminateRow(step, values)) return false;
      return true;
    },
    solve(b: Float64Array, x: Float64Array): void {
      for (let step = 0; step < n; step++) {
        solved[step] = (b[order[step]] * rowScale[order[step]] - product(lower, step, solved)) / pivots[step];
      }
      for (let step = n - 1; step >= 0; step--) x[columnOf[step]] = solved[step] - product(upper, step, x);
      for (let j = 0; j < n; j++) x[j] *= columnScale[j];
    },
  };
}
