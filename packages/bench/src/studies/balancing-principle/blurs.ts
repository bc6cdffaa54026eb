import { type DenseMatrix, denseLu, denseRow, dot, symmetricEigen } from "subdiff/core";
import type { Claim, TableRow } from "../../verify/study.ts";
import { allOf, atLeast, atMost, memoised, overSeeds, transposed } from "../support.ts";
import { blurMatrix, blurredStep, phillipsMatrix, SIZE } from "./examples.ts";
import { blurredImage, imageBlur, PIXELS } from "./image.ts";
import { balance, noiseNorm, noisyData, relativeError, scaledMinimiser } from "./runs.ts";

function condition(symmetric: DenseMatrix): number {
  const sizes = symmetricEigen(symmetric).values.map(Math.abs);
  return Math.max(...sizes) / Math.min(...sizes);
}

/** In the 1-norm. */
function columnCondition(symmetric: DenseMatrix): number {
  const lu = denseLu(symmetric);
  const greatestSum = (column: (j: number) => Float64Array): number =>
    Math.max(...Array.from({ length: symmetric.rows }, (_, j) => column(j)).map((x) => dot(x, x.map(Math.sign))));
  const unit = (j: number): Float64Array => Float64Array.from({ length: symmetric.rows }, (_, i) => Number(i === j));
  return greatestSum((j) => denseRow(symmetric, j)) * greatestSum((j) => lu.solve(unit(j)));
}

/** ε, q, δ_t, γ and η_b. */
const TABLE_4 = [
  [0.1, 0.3, 0.0174, 10.6, 0.825e-3],
  [0.3, 0.3, 0.0522, 17.8, 1.47e-3],
  [0.5, 0.3, 0.0869, 22.4, 1.95e-3],
  [0.7, 0.3, 0.122, 25.7, 2.37e-3],
  [0.9, 0.3, 0.156, 28.1, 2.79e-3],
  [1, 0.1, 0.0586, 18.3, 1.61e-3],
  [1, 0.2, 0.132, 25.7, 2.58e-3],
  [1, 0.3, 0.174, 29.1, 3e-3],
  [1, 0.4, 0.235, 31.7, 3.66e-3],
  [1, 0.5, 0.327, 35, 4.69e-3],
  [1, 0.6, 0.377, 36.8, 5.12e-3],
];

/** Each datum is an outlier with the probability `share`, and the outliers are scaled to the norm δ_t. */
const outlierRuns = memoised((norm: number, share: number) => {
  const example = blurredStep(0.3);
  return overSeeds(10, (random) => {
    const noise = Float64Array.from({ length: SIZE }, () => random.normal() * Number(random.uniform() < share));
    return balance(example, noisyData(example, norm / noiseNorm(example, noisyData(example, 1, noise)), noise));
  });
});

const imageRow: TableRow = {
  label: "noise of deviation 0.02",
  printed: [0.479, 6.3e-4, 1.76e-2, 1.05, 0.768],
  run({ figure }) {
    const example = blurredImage();
    const rows = overSeeds(5, (random, seed) => {
      const data = example.exactData.map((value) => value + 0.02 * random.normal());
      const { gamma, weight, estimate, error, solution } = balance(example, data);
      const best = scaledMinimiser(example, data)(2.15e-2).solution;
      const images = { true: example.truth, data, "balancing principle": solution, "η = 2.15e-2": best };
      const panels = Object.entries(images).map(([label, values]) => ({ label, values: [...values] }));
      const box = [1, PIXELS] as const;
      if (seed === 1) figure({ kind: "maps", title: "Example 5", x: box, y: box, nx: PIXELS, ny: PIXELS, panels });
      return [gamma, weight, estimate, error, relativeError(example, best)];
    });
    return transposed(rows);
  },
};

export const blurClaims: readonly Claim[] = [
  {
    id: "condition-numbers",
    kind: "table",
    source: "paper",
    statement: "The condition numbers of Examples 3 and 4, and of Example 5 in the 1-norm.",
    note: "Example 4 is a Gaussian of unit mass, 4 cells wide and cut off at 15. Its printed kernel has the mass 0.01 and a width that suits 100 points.",
    columns: ["condition"],
    tolerance: { relative: 1e-3 },
    rows: [
      { label: "Example 3", printed: [2.142e8], full: true, run: () => [condition(phillipsMatrix())] },
      { label: "Example 4", printed: [7.348e7], full: true, run: () => [condition(blurMatrix(SIZE, 4, 15))] },
      { label: "Example 5", printed: [5.832e12], run: () => [columnCondition(imageBlur()) ** 2] },
    ],
  },
  {
    id: "table-4",
    kind: "table",
    source: "paper",
    statement:
      "Table 4 (outliers, L¹ misfit and total variation) lies in the range of 10 draws of the printed norm δ_t.",
    note: "The paper's one draw has a δ_t about a quarter below the mean for its ε and q. The step has the width 0.30, which the printed γ imply through φ(0); the stated 0.32 gives γ lower by 4 %.",
    full: true,
    columns: ["γ", "η_b"],
    tolerance: { relative: 0.005 },
    rows: TABLE_4.map(([level, share, norm, ...printed]) => ({
      label: `ε = ${level}, q = ${share}`,
      printed,
      run: () => transposed(outlierRuns(norm, share).map((run) => [run.gamma, run.weight])),
    })),
  },
  {
    id: "exact-recovery",
    kind: "property",
    statement:
      "Table 4 at 30 % outliers: most of 10 draws give the step back exactly, which forces η = δ_t/(2γ). In any other, the functional is lower at the result than at the step.",
    full: true,
    run() {
      const runs = outlierRuns(0.174, 0.3);
      const exact = runs.filter(({ error }) => error < 1e-6);
      const gaps = exact.map(({ weight, noise, gamma }) => Math.abs((2 * gamma * weight) / noise - 1));
      const excess = runs.map(({ solution, estimate, noise, weight }) => {
        const variation = solution.subarray(1).reduce((sum, value, i) => sum + Math.abs(value - solution[i]), 0);
        return (estimate + weight * variation) / (noise + 2 * weight) - 1;
      });
      return allOf(
        atLeast("the number of exact recoveries", exact.length, 6),
        atMost("their greatest |2γη/δ_t − 1|", Math.max(...gaps), 1e-6),
        atMost("the greatest relative excess of the functional over that of the step", Math.max(...excess), 1e-12),
      );
    },
  },
  {
    id: "image",
    kind: "table",
    source: "paper",
    statement: "Example 5 (a blurred image, elastic net) lies in the range of 5 draws.",
    note: "The rule's error is above 1, and so worse than that of the zero image. e_o is taken at the printed best weight.",
    full: true,
    columns: ["γ", "η_b", "δ_b", "e_b", "e_o"],
    tolerance: { relative: 0.01 },
    rows: [imageRow],
  },
];
