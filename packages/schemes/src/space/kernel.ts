import { axpy, dot, InputError, multiply } from "subdiff/core";
import type { Kernel, SpaceFunction } from "../problem.ts";
import type { Calculus } from "./calculus.ts";

type Integral = (u: Float64Array, out: Float64Array) => void;

/** The dense matrix of this many nodes takes 1.15 GB. */
const MOST_NODES = 12000;

/** J = M·K·M with K the kernel at pairs of nodes: the kernel is interpolated in x and ξ, which keeps the order. */
function denseIntegral(
  kernel: Extract<Kernel, CallableFunction>,
  { dimension, size, nodes, mass }: Calculus,
): Integral {
  if (size > MOST_NODES) {
    throw new InputError(
      `A general kernel on ${size} nodes needs a dense matrix of ${((8 * size ** 2) / 1e9).toFixed(1)} GB. ` +
        `Use at most ${MOST_NODES} nodes, or write the kernel as a sum of products f(x)·g(xi).`,
    );
  }
  const [x, y, z] = [0, 1, 2].map((axis) =>
    new Float64Array(size).map((_, node) => (axis < dimension ? nodes[node * dimension + axis] : 0)),
  );
  const tabulateRow = (_: unknown, i: number): Float64Array => {
    const row = new Float64Array(size);
    for (let j = 0; j < size; j++) row[j] = kernel(x[i], y[i], z[i], x[j], y[j], z[j]);
    const j = row.findIndex((value) => !Number.isFinite(value));
    if (j < 0) return row;
    const point = (node: number): string => nodes.subarray(node * dimension, (node + 1) * dimension).join(", ");
    throw new InputError(`The kernel is ${row[j]} at x = (${point(i)}), xi = (${point(j)}). Give a bounded kernel.`);
  };
  const weighted = new Float64Array(size);
  const nodal = new Float64Array(size);
  let rows: Float64Array[] | undefined;
  return (u, out) => {
    rows ??= Array.from({ length: size }, tabulateRow);
    multiply(mass, u, weighted);
    for (let i = 0; i < size; i++) nodal[i] = dot(rows[i], weighted);
    multiply(mass, nodal, out);
  };
}

/** u ↦ J·u for the term ∫ k(x, ξ)·u(ξ) dξ. */
export function integralOf(kernel: Kernel, calculus: Calculus, loadOf: (f: SpaceFunction) => Float64Array): Integral {
  if (typeof kernel === "function") return denseIntegral(kernel, calculus);
  const products = kernel.products.map(({ outer, inner }) => ({ outer: loadOf(outer), inner: loadOf(inner) }));
  return (u, out) => {
    out.fill(0);
    for (const { outer, inner } of products) axpy(dot(inner, u), outer, out);
  };
}
