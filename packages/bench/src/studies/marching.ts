import { normMax } from "subdiff/core";
import {
  type Discretisation,
  type Field,
  findScheme,
  gradedTimes,
  type Problem,
  type SolveOptions,
  solveOn,
} from "subdiff/schemes";
import type { Ladder } from "../convergence/verdict.ts";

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

/** The greatest distance at a node. */
export function maxDistance(u: Float64Array, v: Float64Array): number {
  return normMax(u.map((value, i) => value - v[i]));
}

/** The error of each level of refinement. */
export function ladderOf(n: readonly number[], error: (level: number) => number): Ladder {
  return { n, error: n.map((level) => error(level)) };
}

/** The weights of the increments 1..n in step n, at the places 1..n. */
export function weightRow(scheme: string, times: Float64Array, n: number, alpha: number): Float64Array {
  const row = new Float64Array(n + 1);
  const { weights } = findScheme(scheme);
  if (!weights) throw new Error(`The scheme ${scheme} has no weights.`);
  weights(times, n, alpha, row);
  return row;
}

/** The rows of the steps 0..count at unit steps, for a scheme whose weights depend on the lag alone. They share their memory. */
export function uniformRows(scheme: string, alpha: number, count: number): Float64Array[] {
  const last = weightRow(scheme, gradedTimes(count, count), count, alpha);
  return Array.from(last, (_, n) => last.subarray(count - n));
}

/** The weights of the increments at unit steps, from the newest back. */
export function lagWeights(scheme: string, alpha: number, count: number): Float64Array {
  return weightRow(scheme, gradedTimes(count, count), count, alpha).subarray(1).reverse();
}

/** The weights of the levels in the same order, which are the differences of those. */
export function levelWeights(scheme: string, alpha: number, count: number): number[] {
  return [...lagWeights(scheme, alpha, count)].map((weight, lag, all) => weight - (all[lag - 1] ?? 0));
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
