import type { CurveFigure } from "../../verify/figure.ts";
import type { Claim, OrderClaim } from "../../verify/study.ts";
import { greatest } from "../marching.ts";
import { atMost, doublings, ordersBetween } from "../support.ts";
import { errorAt, errors, intervalError, type Run } from "./example.ts";

const FIVE = [1, 2, 3, 4, 5];
const quarter = (steps: number, cells: number): Run => ({ alpha: 0.25, steps, cells, intervals: 5 });
const TIME_FACTOR = "On the example's time factor, D^α g = −g(t − 1), which has no error in space.";

function intervalOrder(alpha: number, intervals: number, i: number): OrderClaim {
  return {
    id: `interval-${i}-order-${alpha}`,
    kind: "order",
    statement: `Estimate (4.8): in delay interval i the order is min(1, iα). Here α = ${alpha} and i = ${i}.`,
    note: TIME_FACTOR,
    expected: Math.min(1, i * alpha),
    tolerance: i === 1 ? 0.01 : 0.1,
    against: "N",
    full: alpha !== 0.25,
    run({ full }) {
      const n = doublings(50, full ? 6400 : 800);
      return { n, error: n.map((steps) => intervalError({ alpha, steps, cells: 0, intervals }, i)) };
    },
  };
}

function pointOrder(alpha: number, time: number): OrderClaim {
  return {
    id: `order-at-${time}-${alpha}`,
    kind: "order",
    statement: `Theorem 4.1: at a fixed time, away from the start of an interval, the order is 1. Here α = ${alpha} and t = ${time}.`,
    note: TIME_FACTOR,
    expected: 1,
    against: "N",
    full: alpha !== 0.5,
    run({ full }) {
      const n = doublings(50, full ? 6400 : 800);
      return { n, error: n.map((steps) => errorAt({ alpha, steps, cells: 0 }, time)) };
    },
  };
}

/** The least constant of Theorem 4.1 for α = 0.4, where the error is at most ρ·(1 + s^(iα−1)) at the time s into interval i. */
function pointwiseConstant(steps: number): number {
  const ratios = errors({ alpha: 0.4, steps, cells: 0 })
    .slice(1)
    .map((error, k) => {
      const [i, since] = [Math.floor(k / steps) + 1, ((k % steps) + 1) / steps];
      return (error * steps) / (1 + since ** (0.4 * i - 1));
    });
  return greatest(ratios);
}

function errorFigure(): CurveFigure {
  const series = [50, 100].map((steps) => {
    const y = errors(quarter(steps, 0)).slice(1);
    return { label: `N = ${steps}`, x: y.map((_, k) => (k + 1) / steps), y };
  });
  return {
    kind: "curves",
    title: "The error returns at each multiple of the delay, α = 0.25",
    xLabel: "t",
    yLabel: "error",
    log: "y",
    series,
  };
}

export const orderClaims: readonly Claim[] = [
  ...FIVE.map((i) => intervalOrder(0.25, 5, i)),
  ...[0.4, 0.5, 0.6, 0.8].flatMap((alpha) => [1, 2, 3].map((i) => intervalOrder(alpha, 3, i))),
  {
    id: "five-intervals",
    kind: "table",
    source: "independent",
    statement:
      "The example continued to five intervals, with α = 0.25 and 400 cells. The rates climb by α an interval until they reach 1.",
    columns: FIVE.map((i) => `interval ${i}`),
    tolerance: { relative: 2e-4 },
    rows: [
      {
        label: "errors at N = 100",
        printed: [3.9981e-2, 1.8318e-2, 5.4343e-3, 1.3618e-3, 1.1349e-3],
        run({ figure }) {
          figure(errorFigure());
          return FIVE.map((i) => intervalError(quarter(100, 400), i));
        },
      },
      {
        label: "rates from N = 400 to 800",
        printed: [0.245, 0.483, 0.71, 0.933, 1.001],
        tolerance: { absolute: 0.01 },
        full: true,
        run: () => FIVE.flatMap((i) => ordersBetween([400, 800].map((steps) => intervalError(quarter(steps, 400), i)))),
      },
    ],
  },
  ...[0.4, 0.5].flatMap((alpha) => [1, 2, 3].map((time) => pointOrder(alpha, time))),
  {
    id: "pointwise-bound",
    kind: "property",
    statement:
      "Theorem 4.1, and with it the Grönwall inequality of Theorem 3.1: at the time s into interval i the error is at most C·ρ·(1 + s^(iα−1)). For α = 0.4 the least C grows by under 5 % from N = 200 to 800.",
    note: TIME_FACTOR,
    run: () => atMost("the growth", pointwiseConstant(800) / pointwiseConstant(200), 1.05),
  },
  {
    id: "bound-not-sharp",
    kind: "table",
    source: "independent",
    statement: "That estimate is only a bound. For α = 0.8 the error at t = 2 does not even fall steadily.",
    note: "Pre-asymptotic: the error changes its sign on the way.",
    full: true,
    columns: doublings(100, 1600).map((steps) => `N = ${steps}`),
    tolerance: { relative: 5e-3 },
    rows: [
      {
        label: "1000 cells",
        printed: [5.16e-4, 1.41e-4, 1.93e-5, 1.28e-5, 1.61e-5],
        run: () => doublings(100, 1600).map((steps) => errorAt({ alpha: 0.8, steps, cells: 1000 }, 2)),
      },
    ],
  },
  {
    id: "strong-diffusion",
    kind: "table",
    source: "independent",
    statement:
      "The printed rates rely on the small diffusion. With p = 1 and α = 0.4, these are the rates from N = 200 to 400.",
    note: "Pre-asymptotic, and so no counterexample to the limits 0.4, 0.8 and 1.",
    full: true,
    columns: ["E₁", "E₂", "E₃"],
    tolerance: { absolute: 0.01 },
    rows: [
      {
        label: "1000 cells",
        printed: [0.2, 0.48, 0.11],
        run: () =>
          [1, 2, 3].flatMap((i) =>
            ordersBetween(
              [200, 400].map((steps) => intervalError({ alpha: 0.4, steps, cells: 1000, diffusion: 1 }, i)),
            ),
          ),
      },
    ],
  },
  {
    id: "space-order",
    kind: "order",
    statement: "The order in space is 2. E₃ for α = 0.5, with 3000 steps a delay.",
    expected: 2,
    against: "N",
    run: () => ({
      n: [4, 6, 8, 16],
      error: [4, 6, 8, 16].map((cells) => intervalError({ alpha: 0.5, steps: 3000, cells }, 3)),
    }),
  },
];
