import { createRandom, type Random } from "subdiff/core";
import { sequence } from "./vectors.ts";

/** One result for each of the seeds 1 to `count`. */
export function overSeeds<T>(count: number, draw: (random: Random, seed: number) => T): T[] {
  return Array.from({ length: count }, (_, k) => draw(createRandom(k + 1), k + 1));
}

export function normalVector(random: Random, length: number): Float64Array {
  return sequence(length, () => random.normal());
}

/** Uniform on (−1, 1). */
export function uniformVector(random: Random, length: number): Float64Array {
  return sequence(length, () => 2 * random.uniform() - 1);
}

/** sin(i²) from i = `first` on: noise of mean square ½ that any other program can repeat without our generator. */
export function sineSquares(length: number, first: number = 1): Float64Array {
  return sequence(length, (k) => Math.sin((k - 1 + first) ** 2));
}
