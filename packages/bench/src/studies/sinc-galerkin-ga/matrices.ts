import { type DenseMatrix, denseLu, denseMatrix, generalisedEigen, transposeDense } from "subdiff/core";
import type { SincSolution, SincSystem } from "subdiff/schemes";
import type { Claim, Erratum } from "../../verify/study.ts";
import { atMost } from "../support.ts";
import { EXAMPLES, modelOf, nodalError } from "./examples.ts";

const systemOf = (size: number): SincSystem => modelOf("Example 1", size).system(EXAMPLES["Example 1"].diffusivity);

/** space ⊗ diag(diffusion) + I ⊗ time, which acts on the stacked rows of V. */
function kronecker({ space, time, diffusion, load }: SincSystem): DenseMatrix {
  const { rows: m, columns: n } = load;
  return denseMatrix(m * n, m * n, (row, column) => {
    const [i, j, k, l] = [Math.floor(row / n), row % n, Math.floor(column / n), column % n];
    return (j === l ? space.values[i * m + k] * diffusion[j] : 0) + (i === k ? time.values[j * n + l] : 0);
  });
}

function solveWhole(size: number, system: SincSystem): SincSolution {
  const values = denseLu(kronecker(system)).solve(system.load.values);
  return modelOf("Example 1", size).expand({ ...system.load, values });
}

function misprint(
  id: string,
  erratum: Erratum,
  errors: readonly number[],
  alter: (system: SincSystem, step: number) => Partial<SincSystem>,
): Claim {
  return {
    id,
    kind: "table",
    source: "independent",
    statement: "With this matrix as printed the error in Example 1 grows with M. Corrected, it is 8.6e-3 and 2.7e-3.",
    erratum,
    columns: ["M = 8", "M = 16"],
    tolerance: { relative: 0.015 },
    rows: [
      {
        label: "as printed",
        printed: errors,
        run: ({ full }) =>
          (full ? [8, 16] : [8]).map((size) => {
            const system = systemOf(size);
            const altered = { ...system, ...alter(system, Math.PI / Math.sqrt(2 * size)) };
            return nodalError("Example 1", modelOf("Example 1", size).times, solveWhole(size, altered));
          }),
      },
    ],
  };
}

/** The least eigenvalue of A_x, as the reciprocal of the greatest of its inverse, which is well conditioned. */
function leastEigenvalue({ space }: SincSystem): number {
  const identity = denseMatrix(space.rows, space.rows, (i, j) => Number(i === j));
  return 1 / Math.max(...generalisedEigen(identity, space).values);
}

export const matrixClaims: readonly Claim[] = [
  {
    id: "eigenvalue",
    kind: "table",
    source: "independent",
    statement: "A_x is positive definite, and its least eigenvalue tends to π² from above.",
    columns: ["M = 4", "M = 8", "M = 16"],
    tolerance: { relative: 1e-3 },
    rows: [
      {
        label: "λ − π²",
        printed: [0.1676, 0.03695, 0.003351],
        run: () => [4, 8, 16].map((size) => leastEigenvalue(systemOf(size)) - Math.PI ** 2),
      },
    ],
  },
  {
    id: "kronecker",
    kind: "property",
    statement: "The library's decoupled solve agrees with LU on the paper's Kronecker system, in Example 1 with M = 8.",
    run() {
      const whole = solveWhole(8, systemOf(8)).values;
      const { values } = modelOf("Example 1", 8).solve(EXAMPLES["Example 1"].diffusivity);
      return atMost("the greatest difference", Math.max(...values.map((u, i) => Math.abs(u - whole[i]))), 1e-12);
    },
  },
  misprint(
    "space-matrix",
    { printed: "The final A_x has −I⁽²⁾/h.", cause: "A second derivative needs h², as in (3.29)." },
    [0.093, 0.223],
    ({ space }, h) => {
      const share = 1 / 4 / (1 / 4 + (Math.PI / h) ** 2 / 3);
      const scale = (k: number): number => (k % (space.rows + 1) === 0 ? share + h * (1 - share) : h);
      return { space: { ...space, values: space.values.map((value, k) => value * scale(k)) } };
    },
  ),
  misprint(
    "time-sign",
    { printed: "(3.27) and the matrices after it have +ω′/Υ′.", cause: "The sign is minus, as in (3.30)." },
    [0.45, 7],
    // The diagonal of B_t is that term alone.
    ({ time }) => ({ time: { ...time, values: time.values.map((b, k) => (k % (time.rows + 1) === 0 ? -b : b)) } }),
  ),
  misprint(
    "time-transpose",
    { printed: "The first matrix equation has V·B_t.", cause: "The matrix acts on rows of V, and so is transposed." },
    [0.33, 0.35],
    ({ time }) => ({ time: transposeDense(time) }),
  ),
];
