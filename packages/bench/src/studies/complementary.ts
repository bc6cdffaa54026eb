/**
 * The complementary kernels of a scheme, through which its Grönwall inequality is proved. Given the weights w[n][j] of
 * the increments j = 1..n in step n, they are the P[n][j] with Σ_{j=m..n} P[n][j]·w[j][m] = 1 for each m ≤ n.
 * Row 0 and the entries 0 are unused. The recursion adds terms of one sign if the weights increase with j.
 */
export function complementaryKernels(weights: readonly Float64Array[]): Float64Array[] {
  return weights.map((_, n) => {
    const row = new Float64Array(n + 1);
    for (let m = n; m >= 1; m--) {
      let sum = m === n ? 1 : 0;
      for (let j = m + 1; j <= n; j++) sum += row[j] * (weights[j][m + 1] - weights[j][m]);
      row[m] = sum / weights[m][m];
    }
    return row;
  });
}

/** The greatest distance of those sums from 1. */
export function complementDefect(weights: readonly Float64Array[], kernels: readonly Float64Array[]): number {
  let defect = 0;
  for (const [n, row] of kernels.entries()) {
    for (let m = 1; m <= n; m++) {
      let sum = 0;
      for (let j = m; j <= n; j++) sum += row[j] * weights[j][m];
      defect = Math.max(defect, Math.abs(sum - 1));
    }
  }
  return defect;
}
