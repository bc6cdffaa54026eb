import { defineProblem, smoothnessOf } from "subdiff/bench";
import { discretise, expectedOrder, type MethodOptions, solveOn } from "subdiff/schemes";
import { expect, test } from "vitest";
import { climb } from "./ladder.ts";

const SQUARE = { nonlinear: "-4*u^2" };

/** The scheme, α, the time factor of u, the grading, the two orders by theory, and what else is set. */
type Row = [string, number, string, number, number, number, MethodOptions?, Record<string, unknown>?];

const ROWS: Row[] = [
  ["l1", 0.5, "1 + t^0.5", 1, 0.5, 1],
  ["l1", 0.5, "1 + t^0.5", 3, 1.5, 1.5],
  ["l1", 0.3, "1 + t^0.6", 1, 0.6, 1.3],
  ["l1", 0.7, "1 + t^0.2", 2, 0.4, 1],
  ["l1", 0.4, "exp(t)", 1, 1.6, 1.6],
  ["l1-corrected", 0.4, "1 + t^0.4 + t^0.8", 1, 0.8, 1.4],
  ["l1-corrected", 0.4, "1 + t^0.7 + t^3", 1, 1.6, 1.6, { exponent: 0.7 }],
  ["alikhanov", 0.5, "1 + t^0.5", 1.5, 0.75, 1.5],
  ["alikhanov", 0.2, "1 + t^0.2", 10, 2, 2],
  ["cq-bdf1", 0.5, "1 + t^0.5", 1, 0.5, 1],
  ["cq-bdf2", 0.7, "1 + t", 1, 1, 1.3],
  ["cq-bdf4", 0.5, "1 + t^2", 1, 2, 2.5],
  ["fractional-cn", 0.7, "1 + t", 1, 1, 1.3],
  ["fractional-cn", 0.5, "1 + t^2", 1, 2, 2],
  ["petrov-galerkin", 0.5, "1 + t^0.5 + t", 1, 1, 1.5],
  ["petrov-galerkin", 0.5, "1 + t^0.2", 1, 0.2, 1.5],
  ["backward-euler", 1, "1 + t^0.5", 1, 0.5, 0.5],
  ["crank-nicolson", 1, "1 + t^0.5", 3, 1.5, 1.5],
  ["wave-l1", 1.5, "1 + t + t^3", 1, 1.25, 1.25],
  ["wave-l1", 1.5, "t^1.2", 1, 0.7, 0.7],
  ["wave-l1-source", 1.5, "t", 1, 0.5, 0.5],
  ["alikhanov", 0.5, "exp(t)", 1, 1, 1, { nonlinear: "lagged" }, SQUARE],
  ["alikhanov", 0.3, "exp(t)", 1, 1.3, 2, { nonlinear: "extrapolated" }, { nonlinear: "-u^2" }],
  ["l1-corrected", 0.3, "1 + t^0.3 + t^2/100", 1, 0.9, 1.6, { nonlinear: "linearised" }, SQUARE],
  ["petrov-galerkin", 0.4, "1 + t^0.4 + t^2/10000", 1, 1.2, 1.4, { nonlinear: "iterated" }, SQUARE],
  ["alikhanov", 0.5, "1 + t^3", 1, 2, 2, {}, { delay: 1e-7, nonlinear: "-u_delayed" }],
  ["alikhanov", 0.3, "exp(t)", 1, 2, 2, {}, { delay: 1e-7, nonlinear: "-u_delayed" }],
];

test.each(ROWS)("%s at α = %s on %s with grading %s has the orders %s and %s", (...row) => {
  const [scheme, alpha, time, grading, max, final, options, keys] = row;
  // Central differences are exact on a parabola, so two cells leave the error in time alone.
  const loaded = defineProblem({
    domain: [[0, 1]],
    time: 1,
    alpha,
    diffusion: 0.1,
    exact: `(${time})*x*(1 - x)`,
    ...keys,
  });
  const method = { scheme, grading, ...options };
  expect(expectedOrder(loaded.problem, method, smoothnessOf(loaded))).toMatchObject({ max, final, sharp: true });

  const space = discretise(loaded.problem, { space: "fd", cells: 2 });
  const meter = space.errorMeter(loaded.exact?.value ?? Number.NaN);
  for (const [at, expected] of Object.entries({ max, final })) {
    function errorAt(steps: number) {
      let error = 0;
      const observe = (u: Float64Array, t: number) => (error = Math.max(at === "max" ? error : 0, meter(u, t)));
      solveOn(space, loaded.problem, { ...method, steps, observe });
      return error;
    }
    const { verdict, seen } = climb(errorAt, 16, 16384, { expected });
    // Where the two orders come from different terms, a problem built to show the first may hide the second.
    expect(at === "final" && keys ? ["confirmed", "exceeded"] : ["confirmed"], `${at}: ${seen}`).toContain(verdict);
  }
});
