import { InputError } from "../errors.ts";
import { type DenseMatrix, denseMatrix, transposeDense } from "./dense.ts";

/** A·B, with either factor transposed on request. */
export function denseProduct(
  a: DenseMatrix,
  b: DenseMatrix,
  { transposeA, transposeB }: { readonly transposeA?: boolean; readonly transposeB?: boolean } = {},
): DenseMatrix {
  const left = transposeA ? transposeDense(a) : a;
  const right = transposeB ? b : transposeDense(b);
  const depth = left.columns;
  if (depth !== right.columns) {
    throw new InputError(`Cannot multiply ${left.rows} × ${depth} by ${right.columns} × ${right.rows}.`);
  }
  return denseMatrix(left.rows, right.rows, (i, j) => {
    let sum = 0;
    for (let k = 0; k < depth; k++) sum += left.values[i * depth + k] * right.values[j * depth + k];
    return sum;
  });
}
