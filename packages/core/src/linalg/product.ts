import { InputError } from "../errors.ts";
import { vectorBank } from "../kernels/bank.ts";
import { type DenseMatrix, denseMatrix, denseRow, transposeDense } from "./dense.ts";

/** With fewer multiplications than this, setting up the kernels costs more than they save. */
const LEAST_FOR_KERNELS = 2e5;
/** The columns of B and of the product that are worked on together, so that they stay in the second-level cache. */
const STRIP = 256;

function plainProduct(a: DenseMatrix, b: DenseMatrix, product: DenseMatrix): void {
  const { columns, values } = product;
  for (let i = 0; i < a.rows; i++) {
    for (let k = 0; k < a.columns; k++) {
      const factor = a.values[i * a.columns + k];
      for (let j = 0; j < columns; j++) values[i * columns + j] += factor * b.values[k * columns + j];
    }
  }
}

function kernelProduct(a: DenseMatrix, b: DenseMatrix, product: DenseMatrix): void {
  const width = Math.ceil(b.columns / Math.ceil(b.columns / STRIP));
  const { vectors, combine } = vectorBank(a.rows + b.rows, width);
  for (let next = 0; next < b.columns; next += width) {
    const left = Math.min(next, b.columns - width);
    for (let i = 0; i < a.rows; i++) vectors[i].fill(0);
    for (let k = 0; k < b.rows; k++) vectors[a.rows + k].set(denseRow(b, k).subarray(left, left + width));
    combine(0, a.rows, a.rows, b.rows, a.values, 1);
    for (let i = 0; i < a.rows; i++) product.values.set(vectors[i], i * b.columns + left);
  }
}

/** A·B, with either factor transposed on request. */
export function denseProduct(
  a: DenseMatrix,
  b: DenseMatrix,
  { transposeA, transposeB }: { readonly transposeA?: boolean; readonly transposeB?: boolean } = {},
): DenseMatrix {
  const left = transposeA ? transposeDense(a) : a;
  const right = transposeB ? transposeDense(b) : b;
  if (left.columns !== right.rows) {
    throw new InputError(`Cannot multiply ${left.rows} × ${left.columns} by ${right.rows} × ${right.columns}.`);
  }
  const product = denseMatrix(left.rows, right.columns);
  const large = right.columns >= 4 && left.values.length * right.columns >= LEAST_FOR_KERNELS;
  (large ? kernelProduct : plainProduct)(left, right, product);
  return product;
}
