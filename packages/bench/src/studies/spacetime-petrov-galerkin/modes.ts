import {
  axpy,
  denseMatrix,
  denseRow,
  directSolver,
  dot,
  multiply,
  scaleVector,
  submatrix,
  symmetricEigen,
} from "subdiff/core";
import type { Discretisation, SpaceFunction } from "subdiff/schemes";

/** A function's share of one eigenvalue: ‖φ(A)·f‖² = Σ weight·φ(eigenvalue)². */
export interface Mode {
  readonly eigenvalue: number;
  readonly weight: number;
}

type VectorMap = (x: Float64Array) => Float64Array;

/**
 * Lanczos' Gauss rule, ascending, for the spectrum that `start` sees of an operator. The operator is symmetric in the
 * product (x, y) = x·metric(y). The rule has fewer than `count` nodes if that many are already exact.
 */
export function spectralRule(apply: VectorMap, metric: VectorMap, start: Float64Array, count: number): Mode[] {
  const size = (x: Float64Array): number => Math.sqrt(dot(x, metric(x)));
  const total = size(start);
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

/** The modes of the discrete Laplacian that carry a source profile. The rule is built on its inverse, which favours the low ones. */
export function modesOf(space: Discretisation, profile: SpaceFunction, count: number): Mode[] {
  const [mass, stiffness] = [space.mass, space.laplacian()].map((matrix) => submatrix(matrix, space.free));
  const [byMass, byStiffness] = [mass, stiffness].map((matrix): VectorMap => {
    const solver = directSolver(matrix, { symmetric: true });
    return (b) => {
      const x = new Float64Array(b.length);
      solver.solve(b, x);
      return x;
    };
  });
  const load = space.loadOf(profile);
  const weigh: VectorMap = (x) => multiply(mass, x);
  const rule = spectralRule(
    (x) => byStiffness(weigh(x)),
    weigh,
    byMass(Float64Array.from(space.free, (i) => load[i])),
    count,
  );
  return rule.map(({ eigenvalue, weight }) => ({ eigenvalue: 1 / eigenvalue, weight }));
}
