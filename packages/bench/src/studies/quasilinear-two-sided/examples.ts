import { type Discretisation, discretise, type Problem, type SolveOptions } from "subdiff/schemes";
import { levelsOf } from "../shared/marching.ts";

/** Backward Euler with the diffusion of the last level. On `fd` this is scheme A, or with advection scheme B. */
export function linearised(steps: number): SolveOptions {
  return { scheme: "backward-euler", diffusion: "lagged", steps };
}

export function gridOf(problem: Problem, cells: number | readonly number[]): Discretisation {
  return discretise(problem, { space: "fd", cells });
}

/** Every value of a run, at all its levels. */
export function allValues(problem: Problem, cells: number, options: SolveOptions): number[] {
  return levelsOf(gridOf(problem, cells), problem, options).flatMap((level) => [...level]);
}

/** The axes differ in length and in diffusion, so that an exchange of them would show. */
export const PLATE = {
  domain: [
    [0, 1],
    [0, 2],
  ],
  time: 0.5,
  diffusion: [
    ["1 + u^2", 0],
    [0, "exp(u)"],
  ],
  exact: "exp(-t) * sin(pi*x) * cos(y) + x*y * (1 + t)/2",
};

/** The Gamma equation with ρ = 1/2, which is parabolic for |u| < 2. The paper's r is minus the advection. */
export const GAMMA = { domain: [[0, 1]], diffusion: "(1 + u/2) / (1 - u/2)^3" };
