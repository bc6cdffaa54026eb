import { createRandom, median } from "subdiff/core";
import { BalanceError } from "subdiff/inverse";
import { transposed } from "../../sequences.ts";
import type { Claim, TableClaim } from "../../verify/study.ts";
import { anyOf, atLeast } from "../shared/findings.ts";
import { memoised } from "../shared/memoised.ts";
import { overSeeds } from "../shared/noise.ts";
import { type Example, gravity, phillips, shaw } from "./examples.ts";
import { balance, bestWeight, noisyData, type Run, tableNoise } from "./runs.ts";

const EXAMPLES = {
  1: () => gravity(),
  // The γ₀ that Table 2 implies; the claim "table-2-gamma" shows the stated one.
  2: () => ({ ...shaw(), gamma: 10 / 2 ** 0.25 }),
  3: phillips,
};
type Table = keyof typeof EXAMPLES;
const exampleOf = memoised((table: Table): Example => EXAMPLES[table]());

/** ε, δ_t, δ_b, γ, η_b, e_b, η_o and e_o. */
const PRINTED: Record<Table, readonly (readonly number[])[]> = {
  1: [
    [5e-2, 3.12e-1, 3.15e-1, 5.46, 1.11e-4, 8.74e-2, 4.04e-6, 2.58e-2],
    [1e-2, 6.24e-2, 6.23e-2, 2.44, 7.16e-6, 1.6e-2, 6.25e-7, 7.71e-3],
    [1e-3, 6.24e-3, 6.21e-3, 0.768, 2.13e-7, 4.15e-3, 7.2e-8, 3.35e-3],
    [1e-4, 6.24e-4, 6.19e-4, 0.241, 6.65e-9, 1.68e-3, 1.68e-9, 1.44e-3],
    [1e-5, 6.24e-5, 6.15e-5, 0.0758, 2.08e-10, 5.25e-4, 8.29e-11, 5.88e-4],
    [1e-6, 6.24e-6, 1.03e-5, 0.025, 1.57e-11, 2.77e-3, 3.91e-11, 4.74e-4],
  ],
  2: [
    [5e-2, 2.52e-1, 2.51e-1, 5.38, 3e-3, 0.241, 1.75e-4, 0.216],
    [1e-2, 5.05e-2, 5.02e-2, 2.4, 2.64e-4, 0.128, 7.2e-5, 0.112],
    [1e-3, 5.05e-3, 5.02e-3, 0.759, 8.31e-6, 0.0939, 8.68e-6, 0.0939],
    [1e-4, 5.05e-4, 5.02e-4, 0.239, 2.63e-7, 0.0797, 1.84e-7, 0.0795],
    [1e-5, 5.05e-5, 5e-5, 0.0757, 8.27e-9, 0.0753, 5.96e-8, 0.0736],
    [1e-6, 5.05e-6, 4.98e-6, 0.0239, 2.61e-10, 0.066, 1.84e-11, 0.0632],
  ],
  3: [
    [5e-2, 2.74e-2, 2.69e-2, 0.57, 2.63e-3, 0.639, 8.11e-4, 0.599],
    [1e-2, 5.49e-3, 5.36e-3, 0.255, 2.33e-4, 0.461, 3.39e-4, 0.459],
    [1e-3, 5.49e-4, 5.33e-4, 0.0801, 7.38e-6, 0.394, 1e-5, 0.39],
    [1e-4, 5.49e-5, 5.31e-5, 0.0249, 2.36e-7, 0.198, 2.95e-9, 0.132],
    [1e-5, 5.49e-6, 5.27e-6, 0.0073, 7.92e-9, 0.0337, 3.09e-10, 0.0132],
  ],
};

const dataOf = (table: Table, level: number, seed: number): Float64Array =>
  noisyData(exampleOf(table), level, tableNoise(createRandom(seed)));
const runOf = memoised(
  (table: Table, level: number, seed: number): Run => balance(exampleOf(table), dataOf(table, level, seed)),
);
const draws = (table: Table, level: number, key: keyof typeof QUANTITIES | "error", count: number): number[] =>
  overSeeds(count, (_, seed) => runOf(table, level, seed)[key]);
const label = (level: number): string => `ε = ${level.toExponential()}`;

/** The draws of η_o, and those of e_o. */
const bestDraws = memoised((table: Table, level: number): number[][] =>
  transposed(
    overSeeds(40, (_, seed) => bestWeight(exampleOf(table), dataOf(table, level, seed), runOf(table, level, seed))),
  ),
);

const COMMON = { kind: "table", source: "paper" } as const;
const QUANTITIES = { noise: ["δ_t", 1], estimate: ["δ_b", 2], gamma: ["γ", 3], weight: ["η_b", 4] } as const;

/** Medians over 40 draws, or over 3 of one row in the default run. */
function medians(
  table: Table,
  rows: readonly number[],
  keys: readonly (keyof typeof QUANTITIES)[],
  relative: number,
  corrected: readonly (readonly (number | null)[])[] = [],
): Omit<TableClaim, "id" | "statement"> {
  return {
    ...COMMON,
    columns: keys.map((key) => QUANTITIES[key][0]),
    tolerance: { relative },
    rows: rows.map((row, k) => {
      const printed = PRINTED[table][row];
      return {
        label: label(printed[0]),
        printed: keys.map((key) => printed[QUANTITIES[key][1]]),
        corrected: corrected[k],
        full: row !== 2,
        run: ({ full }) => keys.map((key) => median(draws(table, printed[0], key, full ? 40 : 3))),
      };
    }),
  };
}

/** The best weight is sought in the rows `searched`. The printed error `apart` is left to the next claim. */
function errors(
  table: Table,
  rows: readonly number[],
  searched: readonly number[],
  apart?: readonly [row: number, column: number],
): TableClaim {
  return {
    ...COMMON,
    id: `table-${table}-errors`,
    statement: `Table ${table}: the errors lie in the range of 40 draws. The index b marks the rule, and o the best weight.`,
    full: true,
    columns: searched.length > 0 ? ["e_b", "η_o", "e_o"] : ["e_b"],
    tolerance: { relative: 0.005 },
    rows: rows.map((row) => {
      const [level] = PRINTED[table][row];
      const search = searched.includes(row);
      return {
        label: label(level),
        printed: PRINTED[table][row]
          .slice(5, search ? 8 : 6)
          .map((value, k) => (row === apart?.[0] && k === apart[1] ? null : value)),
        run: () => [draws(table, level, "error", 40), ...(search ? bestDraws(table, level) : [])],
      };
    }),
  };
}

/** Where the first stage ends in Table 3 at ε = 1e-6; 0 if it is reported to collapse. */
function firstWeight(seed: number): number {
  try {
    return Math.min(...runOf(3, 1e-6, seed).firstStage.map(({ weight }) => weight));
  } catch (error) {
    if (error instanceof BalanceError && error.limit === "zero") return 0;
    throw error;
  }
}

const SPIKES =
  "The cause is not known. The paper does not say how it samples its spikes; here each covers the two cells that it touches.";

export const tableClaims: readonly Claim[] = [
  {
    id: "table-1",
    statement: "Table 1 (gravity, x ≥ 0, second differences): the noise, its estimate and γ, as medians over draws.",
    note: "As in the paper, the data of all examples come from the matrix that is inverted.",
    ...medians(1, [0, 1, 2, 3, 4], ["noise", "estimate", "gamma"], 0.02),
  },
  { id: "table-1-weight", statement: "Table 1: the weight.", ...medians(1, [1, 2, 3, 4], ["weight"], 0.1) },
  {
    id: "table-1-ends",
    statement: "Table 1 at its greatest and its least noise.",
    full: true,
    erratum: {
      printed: "η_b = 1.11e-4 at ε = 5e-2; δ_b = 1.03e-5 and η_b = 1.57e-11 at ε = 1e-6.",
      cause: "The last row leaves the trend of the others, as an inexact minimiser would. The first is unexplained.",
    },
    ...medians(1, [0, 5], ["estimate", "weight"], 0.05, [
      [null, 9e-5],
      [6.15e-6, 6.44e-12],
    ]),
  },
  errors(1, [0, 1, 2, 3, 4], [0, 1, 2, 3, 4], [0, 0]),
  {
    id: "table-1-end-errors",
    kind: "property",
    statement: "Table 1 at its greatest or its least noise: some of 40 draws has an error as great as the printed e_b.",
    full: true,
    outcome: "fails",
    erratum: {
      printed: "e_b = 8.74e-2 at ε = 5e-2, and 2.77e-3 at ε = 1e-6.",
      cause:
        "The first is just above the draws, and goes with its high weight. The last is eight times above them, as from an inexact minimiser.",
    },
    run() {
      const each = [PRINTED[1][0], PRINTED[1][5]].map((row) =>
        atLeast(`the greatest error at ${label(row[0])}`, Math.max(...draws(1, row[0], "error", 40)), row[5]),
      );
      return anyOf(...each);
    },
  },
  {
    id: "table-2",
    statement: "Table 2 (shaw, total variation) with γ₀ = 10/2^¼, as medians over draws.",
    note: "That γ₀ is fitted to the table. The next claim has the stated one.",
    ...medians(2, [0, 1, 2, 3, 4, 5], ["noise", "estimate", "gamma", "weight"], 0.012),
  },
  {
    ...COMMON,
    id: "table-2-gamma",
    statement: "Table 2 at ε = 1e-2 with the stated γ₀ = 10.",
    erratum: {
      printed: "γ = 2.40 and η_b = 2.64e-4.",
      cause: "The whole table has γ smaller by 2^¼, as it would if φ(0) lacked its factor ½.",
    },
    columns: ["γ", "η_b"],
    tolerance: { relative: 0.03 },
    rows: [
      {
        label: label(1e-2),
        printed: [2.4, 2.64e-4],
        corrected: [2.854, 2.23e-4],
        run() {
          const runs = overSeeds(3, (_, seed) => balance({ ...exampleOf(2), gamma: 10 }, dataOf(2, 1e-2, seed)));
          return transposed(runs.map(({ gamma, weight }) => [gamma, weight])).map(median);
        },
      },
    ],
  },
  errors(2, [0, 1, 2], [0, 1, 2], [2, 2]),
  {
    id: "table-2-plateau",
    kind: "property",
    statement:
      "Table 2: the error levels off near 0.07, so that some of 40 draws reaches the printed e_o at ε = 1e-3, or some of 10 the least printed error at ε ≤ 1e-4.",
    full: true,
    outcome: "fails",
    erratum: {
      printed: "e_o = 0.0939 at ε = 1e-3, and errors from 0.0797 to 0.0632 below it.",
      cause: "Exact minimisers keep improving. The plateau looks like the accuracy of the reweighted inner solver.",
    },
    run: () =>
      anyOf(
        atLeast("the greatest e_o at ε = 1e-3", Math.max(...bestDraws(2, 1e-3)[1]), 0.0939),
        atLeast(
          "the greatest e_b below it",
          Math.max(...[1e-4, 1e-5, 1e-6].flatMap((level) => draws(2, level, "error", 10))),
          0.0632,
        ),
      ),
  },
  {
    id: "table-3",
    statement: "Table 3 (phillips, sparsity): γ, as a median over draws.",
    ...medians(3, [0, 1, 2, 3], ["gamma"], 0.025),
  },
  {
    ...COMMON,
    id: "table-3-near-collapse",
    statement: "Table 3 at ε = 1e-5: γ lies in the range of 40 draws.",
    note: "Their median is 2.9 % below it. The first stage begins to fit the noise here, and the draws scatter more.",
    full: true,
    columns: ["γ"],
    tolerance: {},
    rows: [{ label: label(1e-5), printed: [PRINTED[3][4][3]], run: () => [draws(3, 1e-5, "gamma", 40)] }],
  },
  {
    id: "table-3-weight",
    statement: "Table 3: the noise, its estimate and the weight, as medians over draws.",
    full: true,
    erratum: { printed: "δ_t and δ_b lower by the factor 1.22 in every row, and η_b by 1.55.", cause: SPIKES },
    ...medians(3, [0, 1, 2, 3, 4], ["noise", "estimate", "weight"], 0.03, [
      [3.35e-2, 3.32e-2, 4.1e-3],
      [6.7e-3, 6.62e-3, 3.63e-4],
      [6.7e-4, 6.59e-4, 1.15e-5],
      [6.7e-5, 6.54e-5, 3.66e-7],
      [6.7e-6, 6.48e-6, 1.21e-8],
    ]),
  },
  {
    ...COMMON,
    id: "table-3-best",
    statement: "Table 3: the best weight and its error, against the range of 40 draws.",
    note: "The weights tried are two a decade, from 100·η_b down to η_b/300. At ε ≤ 1e-4 the best is often the greatest of them.",
    full: true,
    erratum: { printed: "Best weights near or below η_b, which gain little over it.", cause: SPIKES },
    columns: ["η_o", "e_o"],
    tolerance: {},
    rows: [[], [3.65e-3], [3.66e-4, 0.0339], [3.63e-5, 3.39e-3], [1.22e-6, 6.69e-4]].map((corrected, row) => ({
      label: label(PRINTED[3][row][0]),
      printed: PRINTED[3][row].slice(6),
      corrected,
      run: () => bestDraws(3, PRINTED[3][row][0]),
    })),
  },
  errors(3, [0, 1, 2, 3, 4], []),
  {
    id: "table-3-collapse",
    kind: "property",
    statement:
      "Table 3 at ε = 1e-6: in some of 10 draws the first stage ends above a thousandth of the printed weight.",
    full: true,
    outcome: "fails",
    erratum: {
      printed: "γ = 0.0366 and η_b = 1.28e-11.",
      cause:
        "With exact minimisers the first stage fits the noise. Its weight collapses to 0, or comes to rest near 1e-15 with nearly all 300 unknowns in use.",
    },
    run() {
      const found = overSeeds(10, (_, seed) => firstWeight(seed));
      const { holds, evidence } = atLeast("the greatest weight", Math.max(...found), 1.28e-14);
      return { holds, evidence: `${evidence}; ${found.filter((weight) => weight === 0).length} draws collapse to 0` };
    },
  },
];
