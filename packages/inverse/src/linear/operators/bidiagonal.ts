import { SolveError } from "subdiff/core";

/** B = U·diag(values)·Vᵀ, with U and V kept as their plane rotations. */
export interface BidiagonalSvd {
  /** 0 or more, in no order. */
  readonly values: Float64Array;
  /** Uᵀy. */
  left(y: Float64Array): Float64Array;
  /** V·c. */
  right(c: Float64Array): Float64Array;
}

/** A sequence of rotations of pairs of entries. */
function rotations(): {
  add(i: number, j: number, cos: number, sin: number): void;
  apply(x: Float64Array, backwards: boolean): Float64Array;
} {
  let [log, length] = [new Float64Array(256), 0];
  return {
    add(i, j, cos, sin) {
      if (length === log.length) {
        const longer = new Float64Array(2 * length);
        longer.set(log);
        log = longer;
      }
      log[length++] = i;
      log[length++] = j;
      log[length++] = cos;
      log[length++] = sin;
    },
    apply(x, backwards) {
      for (let k = 0; k < length; k += 4) {
        const at = backwards ? length - 4 - k : k;
        const sin = backwards ? -log[at + 3] : log[at + 3];
        const first = x[log[at]];
        const second = x[log[at + 1]];
        x[log[at]] = log[at + 2] * first + sin * second;
        x[log[at + 1]] = log[at + 2] * second - sin * first;
      }
      return x;
    },
  };
}

const SWEEPS_PER_VALUE = 40;

/**
 * The singular values of a lower bidiagonal matrix with a positive diagonal and n columns, by the implicit QR steps of
 * Golub and Kahan. It has n + 1 rows if `below` has n entries, and otherwise n. No singular vector is formed, so the
 * decomposition and each product cost O(n²).
 */
export function bidiagonalSvd(diagonal: readonly number[], below: readonly number[]): BidiagonalSvd {
  const n = diagonal.length;
  const scale = Math.max(...diagonal, ...below);
  const [d, e] = [Float64Array.from(diagonal, (value) => value / scale), new Float64Array(n)];
  const [left, right] = [rotations(), rotations()];
  let [cos, sin] = [1, 0];
  /** Sets the rotation that takes (a, b) to (r, 0), and returns r. */
  const align = (a: number, b: number): number => {
    const r = Math.sqrt(a * a + b * b);
    cos = r === 0 ? 1 : a / r;
    sin = r === 0 ? 0 : b / r;
    return r;
  };
  // From here on the matrix is upper bidiagonal, with e above the diagonal.
  for (let i = 0; i < below.length; i++) {
    d[i] = align(d[i], below[i] / scale);
    left.add(i, i + 1, cos, sin);
    if (i + 1 === n) break;
    e[i] = sin * d[i + 1];
    d[i + 1] *= cos;
  }

  function sweep(low: number, high: number): void {
    // The shift is the lesser singular value of the last 2 × 2 block.
    const [p, q] = [Math.abs(d[high - 1]), Math.abs(d[high])];
    const shift = (2 * p * q) / (Math.hypot(p + q, e[high - 1]) + Math.hypot(p - q, e[high - 1]));
    let a = (d[low] - shift) * (d[low] + shift);
    let bulge = d[low] * e[low];
    for (let i = low; i < high; i++) {
      const r = align(a, bulge);
      right.add(i, i + 1, cos, sin);
      if (i > low) e[i - 1] = r;
      const top = cos * d[i] + sin * e[i];
      const side = cos * e[i] - sin * d[i];
      const next = cos * d[i + 1];
      d[i] = align(top, sin * d[i + 1]);
      left.add(i, i + 1, cos, sin);
      a = cos * side + sin * next;
      d[i + 1] = cos * next - sin * side;
      bulge = sin * e[i + 1];
      e[i + 1] *= cos;
    }
    e[high - 1] = a;
  }

  const splits = (i: number): boolean => Math.abs(e[i]) <= Number.EPSILON * (Math.abs(d[i]) + Math.abs(d[i + 1]));
  for (let high = n - 1, sweeps = 0; high > 0; ) {
    let low = high;
    while (low > 0 && !splits(low - 1)) low--;
    if (low > 0) e[low - 1] = 0;
    if (low === high) high--;
    else if (sweeps++ < SWEEPS_PER_VALUE * n) sweep(low, high);
    else throw new SolveError(`The singular values of a Krylov space of ${n} steps have not converged.`);
  }
  return {
    values: d.map((value) => scale * Math.abs(value)),
    left: (y) => left.apply(y.slice(), false),
    right: (c) =>
      right.apply(
        c.map((value, k) => (d[k] < 0 ? -value : value)),
        true,
      ),
  };
}
