import { axpy, dot, norm2 } from "subdiff/core";
import { orthogonalise } from "../operators/vectors.ts";
import type { AdaptiveRegularizer } from "./regularizer.ts";

/** The filters of conjugate gradients on diag(σ)·x = b, made on demand. */
function iterates(sigma: Float64Array, b: Float64Array): (steps: number) => Float64Array {
  const x = new Float64Array(b.length);
  const residual = Float64Array.from(b);
  const gradients: Float64Array[] = [];
  const filters = [new Float64Array(b.length)];
  const start = norm2(sigma.map((value, i) => value * b[i]));
  let direction = new Float64Array(b.length);
  let previous = 1;
  return (steps) => {
    while (filters.length <= Math.min(steps, b.length)) {
      const gradient = sigma.map((value, i) => value * residual[i]);
      // Keeping the gradients orthogonal gives the iterates of exact arithmetic.
      const length = orthogonalise(gradients, gradient);
      if (length <= 1e-30 * start) break;
      gradients.push(gradient.map((value) => value / length));
      const carried = (length / previous) ** 2;
      direction = direction.map((value, i) => gradient[i] + carried * value);
      previous = length;
      const image = direction.map((value, i) => sigma[i] * value);
      const step = dot(image, residual) / dot(image, image);
      axpy(step, direction, x);
      axpy(-step, image, residual);
      filters.push(x.map((value, i) => (b[i] === 0 ? 0 : (sigma[i] * value) / b[i])));
    }
    return filters[Math.min(steps, filters.length - 1)];
  };
}

/** Conjugate gradients on the normal equations from 0: step m has the least residual in the m-th Krylov space. */
export function cgls(): AdaptiveRegularizer {
  return {
    name: "cgls",
    summary: "conjugate gradients on the normal equations, stopped early",
    parameter: "steps",
    qualification: Infinity,
    properties: [],
    adapt: iterates,
  };
}
