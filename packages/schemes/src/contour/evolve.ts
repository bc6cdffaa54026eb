import { SolveError } from "subdiff/core";
import type { MarchedSolution, SolveOptions } from "../march/options.ts";
import { pose } from "../march/pose.ts";
import type { Problem } from "../problem.ts";
import type { Discretisation } from "../space/space.ts";
import { checkedTimes } from "../time/mesh.ts";
import { meshTimes, ownSteps } from "../time/time-mesh.ts";
import { type ContourOptions, LEAST_DENSITY, solveByContour } from "./contour.ts";

/** The contour method in the place of a march. The mesh in time only says which levels `observe` sees. */
export function evolveByContour(
  space: Discretisation,
  problem: Problem,
  name: string,
  options: SolveOptions,
): MarchedSolution {
  const { observe, onNode, start, grading = 1, timeMesh } = options;
  const times = options.times
    ? checkedTimes(options.times)
    : meshTimes(timeMesh, problem.time, options.steps ?? ownSteps(timeMesh) ?? 1, grading);
  const steps = times.length - 1;
  function statesAt(wanted: ContourOptions): readonly Float64Array[] {
    const { states, doubt, isTrusted } = solveByContour(space, problem, { ...wanted, start, onNode });
    if (isTrusted) return states;
    throw new SolveError(
      `The contour method cannot be trusted here: its checks differ by ${doubt.toPrecision(2)} of the solution. It needs data that are ` +
        "smooth for t > 0, and a solution that neither grows nor travels as a wave. Use a scheme that steps in time.",
    );
  }
  // More steps tell the final state to look at the data more closely, as they would tell a march.
  const [values] = statesAt({ density: Math.max(LEAST_DENSITY, steps) });
  if (observe) {
    const between = steps > 1 ? statesAt({ times: times.subarray(1, steps) }) : [];
    const first = pose(space, problem, start).evolution.initial as Float64Array;
    for (const [n, state] of [first, ...between, values].entries()) observe(state, times[n], n);
  }
  const settings = { scheme: name, steps, ...(!options.times && { grading }) };
  return { dimension: space.dimension, nodes: space.nodes, values, time: problem.time, settings };
}
