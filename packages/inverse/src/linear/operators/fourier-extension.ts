import { type DenseMatrix, denseMatrix, gamma, InputError, mittagLeffler } from "subdiff/core";

/**
 * The factor from a mode of the source f(x)·q(t) to that mode of u(T), for D^α u + λu = f·q from rest:
 * Σ qⱼ·j!·T^(α+j)·E_{α,α+j+1}(−λT^α), where q(t) = Σ qⱼ·tʲ is given by its `taylor` coefficients.
 */
export function sourceResponse(alpha: number, time: number, taylor: readonly number[], eigenvalue: number): number {
  const z = -eigenvalue * time ** alpha;
  return taylor.reduce(
    (sum, q, j) =>
      q === 0 ? sum : sum + q * gamma(j + 1) * time ** (alpha + j) * mittagLeffler(alpha, alpha + j + 1, z),
    0,
  );
}

/** Functions on (0, 1), as restrictions of those of period 2. They need not vanish at the ends. */
export interface FourierExtension {
  /** The wave number k of each of 1, √2·cos(kπx) and √2·sin(kπx). The set is redundant: compare values, not coefficients. */
  readonly waves: Float64Array;
  /** Their values, a row a point. */
  values(points: ArrayLike<number>): DenseMatrix;
  /** Their products with √2·sin(lπx), a row for each l = 1, …, count. */
  sineCoefficients(count: number): DenseMatrix;
}

/**
 * The basis up to the wave number `cutoff`. Zheng, Liu, Zhao, Dou and Gong, "A generalized iterated Tikhonov method in
 * the Fourier domain for determining the unknown source of the time-fractional diffusion equation".
 */
export function fourierExtension(cutoff: number): FourierExtension {
  if (!(Number.isInteger(cutoff) && cutoff >= 0)) throw new InputError(`A cut-off is 0, 1, 2, …, not ${cutoff}.`);
  const waves = new Float64Array(2 * cutoff + 1).map((_, j) => Math.ceil(j / 2));
  const isSine = (j: number): boolean => j > 0 && j % 2 === 0;
  const scale = (j: number): number => (j === 0 ? 1 : Math.SQRT2);
  return {
    waves,
    values: (points) =>
      denseMatrix(
        points.length,
        waves.length,
        (i, j) => scale(j) * (isSine(j) ? Math.sin : Math.cos)(waves[j] * Math.PI * points[i]),
      ),
    sineCoefficients: (count) =>
      denseMatrix(count, waves.length, (i, j) => {
        const [l, k] = [i + 1, waves[j]];
        if (isSine(j)) return l === k ? 1 : 0;
        return (l + k) % 2 === 1 ? (scale(j) * 2 * Math.SQRT2 * l) / (Math.PI * (l * l - k * k)) : 0;
      }),
  };
}
