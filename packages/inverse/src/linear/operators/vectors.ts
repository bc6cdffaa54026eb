import { axpy, dot, norm2 } from "subdiff/core";
import type { SingularExpansion } from "./operator.ts";

/** The product of x with each vector. */
export function products(vectors: readonly Float64Array[], x: Float64Array): Float64Array {
  return Float64Array.from(vectors, (vector) => dot(vector, x));
}

/** Σ weights[i]·vectors[i], of the given length. */
export function combine(vectors: readonly Float64Array[], weights: Float64Array, length: number): Float64Array {
  const sum = new Float64Array(length);
  for (let i = 0; i < weights.length; i++) if (weights[i] !== 0) axpy(weights[i], vectors[i], sum);
  return sum;
}

/** Removes from x its parts along four orthonormal vectors. Four sums at once take little longer than one. */
function removeFour([a, b, c, d]: readonly Float64Array[], x: Float64Array): void {
  let [p, q, r, s] = [0, 0, 0, 0];
  for (let i = 0; i < x.length; i++) {
    const value = x[i];
    p += a[i] * value;
    q += b[i] * value;
    r += c[i] * value;
    s += d[i] * value;
  }
  for (let i = 0; i < x.length; i++) x[i] -= p * a[i] + q * b[i] + r * c[i] + s * d[i];
}

/** Removes from x its parts along orthonormal vectors, and returns the norm of what is left. */
export function orthogonalise(vectors: readonly Float64Array[], x: Float64Array): number {
  const remove = (some: readonly Float64Array[]): number => {
    const odd = some.length % 4;
    for (const vector of some.slice(0, odd)) axpy(-dot(vector, x), vector, x);
    for (let k = odd; k < some.length; k += 4) removeFour(some.slice(k, k + 4), x);
    return norm2(x);
  };
  // In a Krylov recurrence nearly all lies along the last vector. Only a pass that cancels much needs a second.
  const before = remove(vectors.slice(-1));
  const after = remove(vectors);
  return after < 0.7 * before ? remove(vectors) : after;
}

/** A singular expansion whose vectors are stored. */
export function storedExpansion(
  values: Float64Array,
  left: readonly Float64Array[],
  right: readonly Float64Array[],
  columns: number,
): SingularExpansion {
  return {
    values,
    analyse(data) {
      const coefficients = products(left, data);
      // ‖y‖² − Σ(y, uᵢ)² would cancel.
      const rest = combine(left, coefficients, data.length);
      axpy(-1, data, rest);
      return { coefficients, outside: norm2(rest) };
    },
    synthesise: (coefficients) => combine(right, coefficients, columns),
  };
}
