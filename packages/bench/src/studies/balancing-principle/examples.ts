import { type DenseMatrix, denseMatrix, denseMultiply, sparseFromTriplets } from "subdiff/core";
import {
  l1TotalVariation,
  nonnegativeTikhonov,
  type PenalisedMinimiser,
  sparseTikhonov,
  totalVariationTikhonov,
} from "subdiff/inverse";

/** A test problem, and the factors that turn the library's plain sums into the paper's φ and ψ. */
export interface Example {
  readonly truth: Float64Array;
  readonly exactData: Float64Array;
  readonly misfit: "l2" | "l1";
  readonly misfitScale: number;
  readonly penaltyScale: number;
  /** γ₀. */
  readonly gamma: number;
  minimiser(data: Float64Array): PenalisedMinimiser;
}

export const SIZE = 300;
const { PI, sin, cos, abs } = Math;
const midpoints = (from: number, to: number): Float64Array =>
  Float64Array.from({ length: SIZE }, (_, i) => from + ((to - from) * (i + 0.5)) / SIZE);

function withData(matrix: DenseMatrix, truth: Float64Array): Pick<Example, "truth" | "exactData"> {
  return { truth, exactData: denseMultiply(matrix, truth) };
}

/** Example 1, with the penalty ½∫(x″)², or ½∫(x′)² for the first derivative. */
export function gravity(derivative: 1 | 2 = 2): Example {
  const [h, t] = [1 / SIZE, midpoints(0, 1)];
  const matrix = denseMatrix(SIZE, SIZE, (i, j) => (h / 4) * (1 / 16 + (t[i] - t[j]) ** 2) ** -1.5);
  const stencil = derivative === 2 ? [1, -2, 1] : [-1, 1];
  const rows = Array.from({ length: SIZE - derivative }, (_, i) => i);
  const rough = sparseFromTriplets(
    rows.length,
    SIZE,
    rows.flatMap((i) => stencil.map(() => i)),
    rows.flatMap((i) => stencil.map((_, k) => i + k)),
    rows.flatMap(() => stencil),
  );
  const truth = t.map((s) => sin(PI * s) + sin(2 * PI * s) / 2);
  return {
    ...withData(matrix, truth),
    misfit: "l2",
    misfitScale: h,
    penaltyScale: h ** (1 - 2 * derivative),
    gamma: 10,
    minimiser: (data) => nonnegativeTikhonov(matrix, data, rough),
  };
}

/** Example 2, with the factor (cos s + cos t)^power in the kernel. */
export function shaw(power: 1 | 2 = 2): Example {
  const [h, t] = [PI / SIZE, midpoints(-PI / 2, PI / 2)];
  const [sines, cosines] = [t.map(sin), t.map(cos)];
  const matrix = denseMatrix(SIZE, SIZE, (i, j) => {
    const u = PI * (sines[i] + sines[j]);
    return h * (cosines[i] + cosines[j]) ** power * (u === 0 ? 1 : sin(u) / u) ** 2;
  });
  const truth = t.map((s) => Number(abs(s) < PI / 6));
  return {
    ...withData(matrix, truth),
    misfit: "l2",
    misfitScale: h,
    penaltyScale: 1,
    gamma: 10,
    minimiser: (data) => totalVariationTikhonov(matrix, data),
  };
}

/** The Galerkin matrix of the kernel 1 + cos(π(s − t)/3) in box functions on [−6, 6]. */
export function phillipsMatrix(): DenseMatrix {
  const [h, reach] = [12 / SIZE, SIZE / 4];
  const c = (k: number): number => cos((4 * PI * k) / SIZE);
  const band = Array.from({ length: reach }, (_, k) => h + (9 * (2 * c(k) - c(k - 1) - c(k + 1))) / (h * PI * PI));
  band.push(h / 2 + (9 * (c(1) - 1)) / (h * PI * PI));
  return denseMatrix(SIZE, SIZE, (i, j) => band[abs(i - j)] ?? 0);
}

/** Example 3: three spikes, two cells wide. */
export function phillips(): Example {
  const matrix = phillipsMatrix();
  const truth = Float64Array.from({ length: SIZE }, (_, i) => Number([74, 75, 164, 165, 224, 225].includes(i)));
  return {
    ...withData(matrix, truth),
    misfit: "l2",
    misfitScale: 12 / SIZE,
    penaltyScale: 12 / SIZE,
    gamma: 1,
    minimiser: (data) => sparseTikhonov(matrix, data),
  };
}

/** A Gaussian of unit mass and the given deviation in cells, cut off at `reach` cells. */
export function blurMatrix(size: number, deviation: number, reach: number): DenseMatrix {
  return denseMatrix(size, size, (i, j) =>
    abs(i - j) < reach ? Math.exp(-(((i - j) / deviation) ** 2) / 2) / (deviation * Math.sqrt(2 * PI)) : 0,
  );
}

/** Example 4: a blurred step, for data with outliers. */
export function blurredStep(width: number = 0.32): Example {
  const matrix = blurMatrix(SIZE, 4, 15);
  const truth = midpoints(0, 1).map((s) => Number(abs(s - 0.5) < width / 2));
  return {
    ...withData(matrix, truth),
    misfit: "l1",
    misfitScale: 1 / SIZE,
    penaltyScale: 1,
    gamma: 10,
    minimiser: (data) => l1TotalVariation(matrix, data),
  };
}
