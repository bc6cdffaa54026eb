import { symmetricEigen } from "./decompositions.ts";
import { denseMatrix, denseRow } from "./dense.ts";
import { axpy, dot, scaleVector } from "./vector.ts";

/** A vector's share of one eigenvalue: ‖φ(A)·f‖² = Σ weight·φ(eigenvalue)². */
export interface SpectralNode {
  readonly eigenvalue: number;
  readonly weight: number;
}

type VectorMap = (x: Float64Array) => Float64Array;

/**
 * Lanczos' Gauss rule, ascending, for the spectrum that `start` sees of an operator. The operator is positive
 * definite in the product (x, y) = x·metric(y).
 * The rule has fewer than `count` nodes if that many are already exact.
 */
export function spectralRule(apply: VectorMap, metric: VectorMap, start: Float64Array, count: number): SpectralNode[] {
  const size = (x: Float64Array): number => Math.sqrt(dot(x, metric(x)));
  const total = size(start);
  if (total === 0) return [];
  const basis: { vector: Float64Array; dual: Float64Array }[] = [];
  const [diagonal, below]: number[][] = [[], []];
  for (let next: Float64Array = start.slice(), length = total; basis.length < Math.min(count, start.length); ) {
    const vector = scaleVector(1 / length, next);
    const dual = metric(vector);
    basis.push({ vector, dual });
    next = apply(vector);
    diagonal.push(dot(next, dual));
    for (const earlier of [...basis, ...basis]) axpy(-dot(next, earlier.dual), earlier.vector, next);
    length = size(next);
    below.push(length);
    if (length < 1e-12 * diagonal[0]) break;
  }
  const entry = (i: number, j: number): number => (i === j ? diagonal[i] : i === j + 1 ? below[j] : 0);
  const { values, vectors } = symmetricEigen(denseMatrix(basis.length, basis.length, entry));
  return Array.from(values, (eigenvalue, k) => ({ eigenvalue, weight: (total * denseRow(vectors, k)[0]) ** 2 }));
}
