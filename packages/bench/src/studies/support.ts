import { createRandom, type Random } from "subdiff/core";
import type { Finding } from "../verify/study.ts";

/** The note of a claim that compares sizes with a table which cannot be reproduced. */
export const AS_FOUND =
  "The bound on the gap to the printed values records the agreement that was found; it was not set beforehand.";

/** Five significant digits, for evidence. */
export function show(value: number): string {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-2 || size >= 1e5) ? value.toExponential(4) : String(Number(value.toPrecision(5)));
}

/** `count` evenly spaced points, both ends included. */
export function linspace(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));
}

/** first, 2·first, 4·first, … up to `last`. */
export function doublings(first: number, last: number): number[] {
  return Array.from({ length: Math.floor(Math.log2(last / first) + 1e-9) + 1 }, (_, k) => first * 2 ** k);
}

/** The orders between successive errors, at the counts `n` or else at doubling counts. */
export function ordersBetween(errors: readonly number[], n?: readonly number[]): number[] {
  return errors.slice(1).map((error, k) => Math.log(errors[k] / error) / Math.log(n ? n[k + 1] / n[k] : 2));
}

/** One result for each of the seeds 1 to `count`. */
export function overSeeds<T>(count: number, draw: (random: Random, seed: number) => T): T[] {
  return Array.from({ length: count }, (_, k) => draw(createRandom(k + 1), k + 1));
}

/** Rows to columns: draws of several quantities become the draws of each. */
export function transposed(rows: readonly (readonly number[])[]): number[][] {
  return rows[0].map((_, j) => rows.map((row) => row[j]));
}

/** Keeps the results of a pure function whose arguments are plain data, for rows that share a run. */
export function memoised<A extends readonly unknown[], R>(compute: (...args: A) => R): (...args: A) => R {
  const known = new Map<string, R>();
  return (...args) => {
    const key = JSON.stringify(args);
    if (!known.has(key)) known.set(key, compute(...args));
    return known.get(key) as R;
  };
}

/** NaN would make a property "fail", which is the recorded outcome of a counterexample. So it is an error. */
function requireNumber(what: string, value: number): void {
  if (Number.isNaN(value)) throw new Error(`${what} is NaN.`);
}

export function atMost(what: string, value: number, limit: number): Finding {
  requireNumber(what, value + limit * 0);
  const holds = value <= limit;
  return { holds, evidence: `${what} is ${show(value)}, ${holds ? "within" : "above"} ${show(limit)}` };
}

export function atLeast(what: string, value: number, limit: number): Finding {
  requireNumber(what, value + limit * 0);
  const holds = value >= limit;
  return { holds, evidence: `${what} is ${show(value)}, ${holds ? "not below" : "below"} ${show(limit)}` };
}

export function between(what: string, value: number, low: number, high: number): Finding {
  requireNumber(what, value);
  const holds = value >= low && value <= high;
  return { holds, evidence: `${what} is ${show(value)}, ${holds ? "in" : "outside"} [${show(low)}, ${show(high)}]` };
}

export function allOf(...findings: Finding[]): Finding {
  if (findings.length === 0) throw new Error("There is nothing to check.");
  return { holds: findings.every(({ holds }) => holds), evidence: findings.map(({ evidence }) => evidence).join("; ") };
}

export function anyOf(...findings: Finding[]): Finding {
  return { ...allOf(...findings), holds: findings.some(({ holds }) => holds) };
}
