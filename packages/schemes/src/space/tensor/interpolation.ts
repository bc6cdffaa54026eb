import { InputError, type SparseMatrix } from "subdiff/core";
import type { Problem } from "../../problem.ts";
import { matrixOfRows, type PickedRows, type Row, rowProducts } from "./products.ts";

/** A point this close to a node, as a share of the span of the nodes, is that node. */
const AT_NODE = 1e-13;

/** The weights terms[j]/Σ terms of a barycentric formula, or 1 at the node where the gap vanishes. */
export function barycentric(gaps: Float64Array, span: number, term: (gap: number, j: number) => number): Float64Array {
  const hit = gaps.findIndex((gap) => Math.abs(gap) <= AT_NODE * span);
  if (hit >= 0) return gaps.map((_, j) => (j === hit ? 1 : 0));
  const terms = gaps.map(term);
  const sum = terms.reduce((total, next) => total + next, 0);
  return terms.map((value) => value / sum);
}

/** The polynomial through values at ascending points, as weights of those values. */
export interface Interpolant {
  valueAt(x: number): Float64Array;
  slopeAtPoint(i: number): Float64Array;
}

export function interpolant(points: Float64Array): Interpolant {
  const span = points[points.length - 1] - points[0];
  // Sums of logarithms, since the products overflow on many points.
  const logs = points.map((x, j) => points.reduce((sum, y, k) => (k === j ? sum : sum - Math.log(Math.abs(x - y))), 0));
  const greatest = Math.max(...logs);
  const weights = logs.map((log, j) => (-1) ** j * Math.exp(log - greatest));
  return {
    valueAt: (x) =>
      barycentric(
        points.map((point) => x - point),
        span,
        (gap, j) => weights[j] / gap,
      ),
    slopeAtPoint(i): Float64Array {
      const slopes = weights.map((weight, j) => (j === i ? 0 : weight / weights[i] / (points[i] - points[j])));
      slopes[i] = -slopes.reduce((sum, slope) => sum + slope, 0);
      return slopes;
    },
  };
}

/** How far outside its interval, as a share of it, a point may lie by rounding. */
const OUTSIDE = 1e-9;

/** Evaluates on a grid of this shape, where `rowAt` interpolates along one axis at a share from 0 to 1 of its interval. */
export function tensorSampler(
  domain: Problem["domain"],
  shape: readonly number[],
  rowAt: (axis: number, share: number) => Row,
): (points: Float64Array) => SparseMatrix {
  const dimension = domain.length;
  function alongAxis(points: Float64Array, axis: number): PickedRows {
    const [low, high] = domain[axis];
    // The points of a grid share their coordinates, and so their rows.
    const rowOf = new Map<number, number>();
    const rows = new Int32Array(points.length / dimension).map((_, point) => {
      const share = (points[point * dimension + axis] - low) / (high - low);
      if (!(Math.abs(share - 0.5) <= 0.5 + OUTSIDE)) {
        const place = points.subarray(point * dimension, (point + 1) * dimension);
        throw new InputError(`The point (${place.join(", ")}) lies outside the domain.`);
      }
      if (!rowOf.has(share)) rowOf.set(share, rowOf.size);
      return rowOf.get(share) as number;
    });
    const shares = [...rowOf.keys()].map((share) => Math.min(1, Math.max(0, share)));
    return { matrix: matrixOfRows(shares.length, shape[axis], (k) => rowAt(axis, shares[k])), rows };
  }
  return (points) => rowProducts(domain.map((_, axis) => alongAxis(points, axis)));
}
