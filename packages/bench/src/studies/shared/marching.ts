import { type Discretisation, type Field, type Problem, type SolveOptions, solveOn } from "subdiff/schemes";

/** The levels 0..N of a run. */
export function levelsOf(space: Discretisation, problem: Problem, options: SolveOptions): Float64Array[] {
  const levels: Float64Array[] = [];
  solveOn(space, problem, { ...options, observe: (u) => void levels.push(u.slice()) });
  return levels;
}

/** The L² error of each level 0..N. */
export function levelErrors(space: Discretisation, problem: Problem, exact: Field, options: SolveOptions): number[] {
  const meter = space.errorMeter(exact);
  const errors: number[] = [];
  solveOn(space, problem, { ...options, observe: (u, t) => void errors.push(meter(u, t)) });
  return errors;
}

/** ‖u − v‖ in L². */
export function distance(space: Discretisation, u: Float64Array, v: Float64Array): number {
  return space.norm(u.map((value, i) => value - v[i]));
}
