import { type Discretisation, type Field, findScheme, type Problem, type SolveOptions, solveOn } from "subdiff/schemes";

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

/** The weights of the increments 1..n in step n, at the places 1..n. */
export function weightRow(scheme: string, times: Float64Array, n: number, alpha: number): Float64Array {
  const row = new Float64Array(n + 1);
  const { weights } = findScheme(scheme);
  if (!weights) throw new Error(`The scheme ${scheme} has no weights.`);
  weights(times, n, alpha, row);
  return row;
}

/** Unlike Math.max, it takes a list of any length. NaN if any value is. */
export function greatest(values: Iterable<number>): number {
  let most = -Infinity;
  for (const value of values) most = Math.max(most, value);
  return most;
}

export function least(values: Iterable<number>): number {
  return -greatest(Array.from(values, (value) => -value));
}
