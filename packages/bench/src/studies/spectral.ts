import { norm2, type Random } from "subdiff/core";
import type { Figure } from "../verify/figure.ts";
import type { Finding } from "../verify/study.ts";
import { atMost } from "./support.ts";

/** The vectors, noise and figures that the inverse studies share. All norms here are Euclidean. */

/** f(1), …, f(count). */
export function sequence(count: number, f: (k: number) => number): Float64Array {
  return new Float64Array(count).map((_, i) => f(i + 1));
}

/** The first `count` orthonormal sine vectors on the interior nodes of `cells` equal cells. */
export function sineModes(cells: number, count: number = cells - 1): Float64Array[] {
  const scale = Math.sqrt(2 / cells);
  return Array.from({ length: count }, (_, k) =>
    sequence(cells - 1, (j) => scale * Math.sin(((k + 1) * j * Math.PI) / cells)),
  );
}

/** x + factor·y. */
export function plus(x: Float64Array, y: Float64Array, factor: number = 1): Float64Array {
  return x.map((value, i) => value + factor * y[i]);
}

export function scaled(x: Float64Array, factor: number): Float64Array {
  return x.map((value) => factor * value);
}

export function distance(x: Float64Array, y: Float64Array): number {
  return norm2(plus(x, y, -1));
}

export function relativeDistance(x: Float64Array, truth: Float64Array): number {
  return distance(x, truth) / norm2(truth);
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

/** The shape, scaled to this norm. */
export function withNorm(shape: Float64Array, norm: number): Float64Array {
  return scaled(shape, norm / norm2(shape));
}

/** 10^−first, …, 10^−last, in half decades. */
export function halfDecades(first: number, last: number): number[] {
  return Array.from({ length: 2 * (last - first) + 1 }, (_, k) => 10 ** -(first + k / 2));
}

/** The least-squares slope of log y against log x. */
export function logSlope(x: readonly number[], y: readonly number[]): number {
  const mean = x.reduce((sum, value) => sum + Math.log(value), 0) / x.length;
  const centred = x.map((value) => Math.log(value) - mean);
  return centred.reduce((sum, c, i) => sum + c * Math.log(y[i]), 0) / centred.reduce((sum, c) => sum + c * c, 0);
}

/** Named reconstructions against the truth, thinned to 200 points. */
export function recoveryFigure(
  title: string,
  x: Float64Array,
  truth: Float64Array,
  found: Readonly<Record<string, Float64Array>>,
): Figure {
  const stride = Math.ceil(x.length / 200);
  const thin = (values: Float64Array): number[] => [...values].filter((_, i) => i % stride === 0);
  const series = Object.entries(found).map(([label, y]) => ({ label, x: thin(x), y: thin(y) }));
  return {
    kind: "curves",
    title,
    xLabel: "x",
    yLabel: "value",
    series: [{ label: "truth", x: thin(x), y: thin(truth), style: "truth" }, ...series],
  };
}

/** A field and its reconstruction on the interior nodes of the unit square. */
export function recoveryMaps(title: string, truth: Float64Array, found: Float64Array): Figure {
  const side = Math.sqrt(truth.length);
  const span = [1 / (side + 1), side / (side + 1)] as const;
  const panels = [
    { label: "truth", values: [...truth] },
    { label: "reconstruction", values: [...found] },
  ];
  return { kind: "maps", title, x: span, y: span, nx: side, ny: side, panels };
}

/** Each value over the one before it. */
export function successiveRatios(values: readonly number[]): number[] {
  return values.slice(1).map((value, k) => value / values[k]);
}

/** The finding that every one of these ratios or defects is at most `limit`. */
export function allAtMost(what: string, values: readonly number[], limit: number): Finding {
  if (values.length === 0) throw new Error(`There is no ${what} to check.`);
  return atMost(
    values.length > 1 ? `the greatest ${what} in ${values.length} cases` : `the ${what}`,
    Math.max(...values),
    limit,
  );
}
