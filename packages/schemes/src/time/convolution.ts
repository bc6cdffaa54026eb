import type { WeightFunction } from "./scheme.ts";

/** The coefficients of q(ζ) = Σ_{j=1..k} (1 − ζ)^(j−1)/j, so that (1 − ζ)·q(ζ) generates the k-step BDF. */
function reducedGenerator(k: number): number[] {
  const q = new Array<number>(k).fill(0);
  for (let j = 1; j <= k; j++) {
    for (let i = 0, binomial = 1; i < j; binomial *= (i + 1 - j) / (i + 1), i++) q[i] += binomial / j;
  }
  return q;
}

/**
 * The first coefficients of (1 − ζ)^(α−1)·q(ζ)^α. Those of q^α decay geometrically, so the product is a short sum, and
 * it avoids the partial sums of the usual weights, which cancel.
 */
function incrementSeries(k: number, alpha: number, count: number): Float64Array {
  const q = reducedGenerator(k);
  const power = [q[0] ** alpha];
  for (let m = 1; m < count && power.slice(-k).some((value) => k > 1 && Math.abs(value) > 1e-20); m++) {
    let sum = 0;
    for (let i = 1; i < k && i <= m; i++) sum += ((alpha + 1) * i - m) * q[i] * power[m - i];
    power.push(sum / (m * q[0]));
  }
  const series = new Float64Array(count);
  series[0] = 1;
  for (let m = 1; m < count; m++) series[m] = (series[m - 1] * (m - alpha)) / m;
  for (let m = count - 1; m >= 0; m--) {
    let sum = 0;
    for (let i = Math.min(m, power.length - 1); i >= 0; i--) sum += power[i] * series[m - i];
    series[m] = sum;
  }
  return series;
}

/** Lubich's convolution quadrature of the k-step BDF, applied to u − u(0) and written for the increments. */
export function quadratureWeights(k: number): WeightFunction {
  let knownAlpha = Number.NaN;
  let series: Float64Array = new Float64Array(0);
  return (t, n, alpha, out, { first, last }) => {
    if (alpha !== knownAlpha || series.length < n) {
      series = incrementSeries(k, alpha, alpha === knownAlpha ? 2 * n : n);
      knownAlpha = alpha;
    }
    const scale = t[1] ** -alpha;
    for (let j = first; j <= last; j++) out[j] = scale * series[n - j];
  };
}
