import { type SparseMatrix, type SparsePattern, sparseFromTriplets } from "subdiff/core";

/** The entries of a row. A column may come more than once. */
export interface Row {
  readonly columns: ArrayLike<number>;
  readonly weights: ArrayLike<number>;
}

/** Zeros are left out. */
export function matrixOfRows(rows: number, columns: number, rowAt: (i: number) => Row): SparseMatrix {
  const [row, column, value]: number[][] = [[], [], []];
  for (let i = 0; i < rows; i++) {
    const { columns: places, weights } = rowAt(i);
    for (let k = 0; k < weights.length; k++) {
      if (weights[k] === 0) continue;
      row.push(i);
      column.push(places[k]);
      value.push(weights[k]);
    }
  }
  return sparseFromTriplets(rows, columns, row, column, value);
}

export const diagonalMatrix = (size: number, entry: (i: number) => number = () => 1): SparseMatrix =>
  matrixOfRows(size, size, (i) => ({ columns: [i], weights: [entry(i)] }));

/** Rows of a matrix, in any order and any number of times. */
export interface PickedRows {
  readonly matrix: SparseMatrix;
  readonly rows: Int32Array;
}

const lengthOf = ({ rowStart }: SparseMatrix, row: number): number => rowStart[row + 1] - rowStart[row];

/** Writes the tensor product of row i of `fast` and row j of `slow` as a row of `into`. */
function writeProduct(
  fast: SparseMatrix,
  i: number,
  slow: SparseMatrix,
  j: number,
  into: SparseMatrix,
  row: number,
): void {
  let next = into.rowStart[row];
  for (let q = slow.rowStart[j]; q < slow.rowStart[j + 1]; q++) {
    for (let p = fast.rowStart[i]; p < fast.rowStart[i + 1]; p++, next++) {
      into.column[next] = slow.column[q] * fast.columns + fast.column[p];
      into.values[next] = slow.values[q] * fast.values[p];
    }
  }
}

function productOfPair(fast: PickedRows, slow: PickedRows): SparseMatrix {
  const rows = fast.rows.length;
  const rowStart = new Int32Array(rows + 1);
  for (let k = 0; k < rows; k++)
    rowStart[k + 1] = rowStart[k] + lengthOf(fast.matrix, fast.rows[k]) * lengthOf(slow.matrix, slow.rows[k]);
  const [column, values] = [new Int32Array(rowStart[rows]), new Float64Array(rowStart[rows])];
  const product = { rows, columns: fast.matrix.columns * slow.matrix.columns, rowStart, column, values };
  for (let k = 0; k < rows; k++) writeProduct(fast.matrix, fast.rows[k], slow.matrix, slow.rows[k], product, k);
  return product;
}

/** Its row k is the tensor product of the kth row picked along each axis, on a grid in which x runs fastest. */
export function rowProducts([first, ...others]: readonly PickedRows[]): SparseMatrix {
  const inTurn = first.rows.map((_, k) => k);
  const start = productOfPair(first, { matrix: diagonalMatrix(1), rows: first.rows.map(() => 0) });
  return others.reduce((matrix, next) => productOfPair({ matrix, rows: inTurn }, next), start);
}

function kroneckerPair(fast: SparseMatrix, slow: SparseMatrix): SparseMatrix {
  const rows = new Int32Array(fast.rows * slow.rows);
  return productOfPair(
    { matrix: fast, rows: rows.map((_, k) => k % fast.rows) },
    { matrix: slow, rows: rows.map((_, k) => Math.floor(k / fast.rows)) },
  );
}

/** The matrix that acts by each factor along its axis, on a grid in which x runs fastest. */
export const kronecker = (factors: readonly SparseMatrix[]): SparseMatrix => factors.reduce(kroneckerPair);

/** The matrix left·diag(c)·right, for nodal values c that are given later. */
export type Sandwich = readonly [left: SparseMatrix, right: SparseMatrix];

/** The pattern that holds each of these products. */
export function patternOf(products: readonly Sandwich[]): SparsePattern {
  const size = products[0][0].rows;
  const rowStart = new Int32Array(size + 1);
  const lastSeenIn = new Int32Array(size).fill(-1);
  const column: number[] = [];
  for (let i = 0; i < size; i++) {
    const found: number[] = [];
    for (const [left, right] of products) {
      for (let p = left.rowStart[i]; p < left.rowStart[i + 1]; p++) {
        for (let q = right.rowStart[left.column[p]]; q < right.rowStart[left.column[p] + 1]; q++) {
          if (lastSeenIn[right.column[q]] !== i) found.push(right.column[q]);
          lastSeenIn[right.column[q]] = i;
        }
      }
    }
    for (const j of Int32Array.from(found).sort()) column.push(j);
    rowStart[i + 1] = column.length;
  }
  return { rowStart, column: Int32Array.from(column) };
}

/** Prepares what adds left·diag(c)·right to the values of a matrix whose pattern holds it. */
export function sandwichAdder({
  rowStart,
  column,
}: SparsePattern): (product: Sandwich, c: Float64Array, into: Float64Array) => void {
  const place = new Int32Array(rowStart.length - 1);
  return ([left, right], c, into) => {
    for (let i = 0; i < place.length; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) place[column[k]] = k;
      for (let p = left.rowStart[i]; p < left.rowStart[i + 1]; p++) {
        const j = left.column[p];
        const factor = left.values[p] * c[j];
        for (let q = right.rowStart[j]; q < right.rowStart[j + 1]; q++) {
          into[place[right.column[q]]] += factor * right.values[q];
        }
      }
    }
  };
}
