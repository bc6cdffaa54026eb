import { norm2, normMax } from "subdiff/core";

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

/** Euclidean, as is every norm here that is not named otherwise. */
export function distance(x: Float64Array, y: Float64Array): number {
  return norm2(plus(x, y, -1));
}

export function relativeDistance(x: Float64Array, truth: Float64Array): number {
  return distance(x, truth) / norm2(truth);
}

/** The shape, scaled to this norm. */
export function withNorm(shape: Float64Array, norm: number): Float64Array {
  return scaled(shape, norm / norm2(shape));
}

/** The greatest distance at a node. */
export function maxDistance(u: Float64Array, v: Float64Array): number {
  return normMax(u.map((value, i) => value - v[i]));
}
