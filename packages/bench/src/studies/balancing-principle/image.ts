import { type DenseMatrix, denseProduct } from "subdiff/core";
import { elasticNet } from "subdiff/inverse";
import { blurMatrix, type Example } from "./examples.ts";

export const PIXELS = 50;

/** The T of K = T ⊗ T. */
export const imageBlur = (): DenseMatrix => blurMatrix(PIXELS, 5, 5);

/** Two ellipses, a triangle and a cross. Rows and columns count from 1. */
function pixel(row: number, column: number): number {
  const within = (top: number, left: number): boolean =>
    row >= top && row < top + 17 && column >= left && column < left + 17;
  if (within(30, 26)) return row === 38 || column === 34 ? 4 : 0;
  if (within(22, 2)) return column - 2 >= row - 22 ? 3 : 0;
  const radius = (middle: number): number =>
    ((Math.abs(row - middle) + 0.5) / 8) ** 2 + ((Math.abs(column - 33.5) + 0.5) / 17) ** 2;
  return radius(16.5) < 0.6 ? 2 : Number(radius(10.5) < 1);
}

/** Example 5. */
export function blurredImage(): Example {
  const blur = imageBlur();
  const apply = (values: Float64Array): Float64Array =>
    denseProduct(denseProduct(blur, { ...blur, values }), blur).values;
  const size = PIXELS * PIXELS;
  const operator = { rows: size, columns: size, apply, adjoint: apply };
  const truth = Float64Array.from({ length: size }, (_, k) => pixel(Math.floor(k / PIXELS) + 1, (k % PIXELS) + 1));
  return {
    truth,
    exactData: apply(truth),
    misfit: "l2",
    misfitScale: 1 / size,
    penaltyScale: 1 / size,
    gamma: 1,
    minimiser: (data) => elasticNet(operator, data, { ridge: 1e-3 }),
  };
}
