import { integrateOver, type QuadratureRule } from "subdiff/core";
import { discretise, lagrange, solveOn } from "subdiff/schemes";
import { delayProblem, METHOD, nicholson, SHAPES } from "./examples.ts";

/** Keast's 11-point rule of degree 4 on the unit tetrahedron. It has a negative weight, so the library lacks it. */
function keastRule(): QuadratureRule {
  const [a, b] = [1, -1].map((sign) => (1 + sign * Math.sqrt(5 / 14)) / 4);
  const axes = [0, 1, 2];
  const nearCorners = [0, 1, 2, 3].flatMap((corner) => axes.map((axis) => (axis === corner ? 11 / 14 : 1 / 14)));
  const nearEdges = axes.flatMap((odd) => [
    ...axes.map((axis) => (axis === odd ? a : b)),
    ...axes.map((axis) => (axis === odd ? b : a)),
  ]);
  return {
    points: Float64Array.of(1 / 4, 1 / 4, 1 / 4, ...nearCorners, ...nearEdges),
    weights: Float64Array.of(-74 / 5625, ...Array(4).fill(343 / 45000), ...Array(6).fill(56 / 2250)),
  };
}

/** The set-up that comes closest to Table 5: steps and a delay of M^−1.5, up to the first level that is not before 1. */
export function closestToTable5(alpha: number, cells: number): number {
  const step = cells ** -1.5;
  const steps = Math.ceil(1 / step);
  const problem = { ...delayProblem({ ...nicholson(alpha, 2, cells, steps), delay: step }), time: steps * step };
  const space = discretise(problem, { space: lagrange({ degree: 2, source: "interpolated" }), cells });
  if (!space.basis) throw new Error("The space has no elements.");
  const first = { nodal: solveOn(space, problem, { ...METHOD, steps }).values };
  const of = (u: number, _: number, x: number, y: number, z: number): number =>
    (u - problem.time ** 2 * SHAPES[3](x, y, z)) ** 2;
  return Math.sqrt(integrateOver({ ...space.basis, rule: keastRule(), quadrature: 4 }, { of, first }));
}
