import {
  type DenseMatrix,
  denseMatrix,
  denseMultiply,
  denseMultiplyTransposed,
  denseRow,
  denseSvd,
  transposeDense,
} from "subdiff/core";
import type { ForwardOperator, SingularExpansion } from "./operator.ts";
import { storedExpansion } from "./vectors.ts";

/** The singular values above round-off, with their vectors. */
function matrixExpansion(matrix: DenseMatrix): SingularExpansion {
  if (matrix.values.length === 0) return storedExpansion(new Float64Array(0), [], [], matrix.columns);
  const { values, left, right } = denseSvd(matrix);
  const kept = values.filter((value) => value > 4 * Number.EPSILON * values[0]);
  const vectors = (rows: DenseMatrix): Float64Array[] => Array.from(kept, (_, k) => denseRow(rows, k));
  return storedExpansion(kept, vectors(left), vectors(right), matrix.columns);
}

/** A matrix as an operator. It is decomposed once, when it is first inverted. */
export function matrixOperator(matrix: DenseMatrix): Required<ForwardOperator> {
  let system: SingularExpansion | undefined;
  return {
    rows: matrix.rows,
    columns: matrix.columns,
    apply: (x) => denseMultiply(matrix, x),
    adjoint: (y) => denseMultiplyTransposed(matrix, y),
    expansion: () => {
      system ??= matrixExpansion(matrix);
      return system;
    },
  };
}

/** The matrix of a linear action, at one application a column. It needs no adjoint. */
export function matrixOfAction({ rows, columns, apply }: Omit<ForwardOperator, "adjoint">): DenseMatrix {
  const images = denseMatrix(columns, rows);
  for (let j = 0; j < columns; j++) {
    const unit = new Float64Array(columns);
    unit[j] = 1;
    denseRow(images, j).set(apply(unit));
  }
  return transposeDense(images);
}
