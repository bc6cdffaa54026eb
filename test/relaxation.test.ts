import { mittagLeffler } from "subdiff/core";
import { discretise, expectedOrder, optimalGrading, type Problem, solveOn } from "subdiff/schemes";
import { expect, test } from "vitest";
import { climb } from "./ladder.ts";

const CELLS = 8;
const DIFFUSION = 0.1;
/** The eigenvalue of linear elements on sin πx, so that the Mittag-Leffler solution has no error in space. */
const EIGENVALUE = (DIFFUSION * 6 * CELLS ** 2 * (1 - Math.cos(Math.PI / CELLS))) / (2 + Math.cos(Math.PI / CELLS));

const SCHEMES = [
  "l1",
  "l1-corrected",
  "alikhanov",
  "cq-bdf1",
  "cq-bdf2",
  "cq-bdf6",
  "fractional-cn",
  "petrov-galerkin",
];

test.each(SCHEMES.flatMap((scheme) => [0.4, 0.7].map((alpha) => [scheme, alpha] as const)))(
  "%s at α = %s carries sin πx to E_α(−λt^α)·sin πx",
  (scheme, alpha) => {
    const initial = (x: number) => Math.sin(Math.PI * x);
    const problem: Problem = { domain: [[0, 1]], time: 1, alpha, diffusion: DIFFUSION, initial };
    const space = discretise(problem, { space: "p1", cells: CELLS });
    const factor = mittagLeffler(alpha, 1, -EIGENVALUE);
    const meter = space.errorMeter((x) => factor * initial(x), "max");
    const method = { scheme, grading: optimalGrading(problem, { scheme }, {}, "final") };
    const errorAt = (steps: number) => meter(solveOn(space, problem, { ...method, steps }).values, 1);
    const { verdict, error, seen } = climb(errorAt, 64, 16384, { expected: expectedOrder(problem, method).final });
    expect(verdict, seen).toBe("confirmed");
    expect(error).toBeLessThan(3e-4);
  },
);
