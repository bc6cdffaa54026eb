/** (base + gap)^p − base^p for base ≥ 0, without cancellation however small the gap. */
export function powerDifference(base: number, gap: number, p: number): number {
  return base === 0 ? gap ** p : base ** p * Math.expm1(p * Math.log1p(gap / base));
}

/** (j + 1)^p − 2·j^p + (j − 1)^p for j ≥ 1; from j = 4 on by its series 2·j^p·Σ C(p, 2m)·j^−2m. */
export function secondPowerDifference(j: number, p: number): number {
  if (j < 4) return powerDifference(j, 1, p) - powerDifference(j - 1, 1, p);
  let sum = 0;
  for (let k = 0, term = 1; k < 40 && Math.abs(term) > 1e-17 * Math.abs(sum); k += 2) {
    term *= ((p - k) * (p - k - 1)) / ((k + 1) * (k + 2) * j * j);
    sum += term;
  }
  return 2 * j ** p * sum;
}
