/**
 * The complementary kernels of step n, through which a scheme's Grönwall inequality is proved. Given the weights w[j][m]
 * of the increments m = 1..j in step j, they are the P[j] with Σ_{j=m..n} P[j]·w[j][m] = 1 for each m ≤ n.
 * The entries 0 are unused. The recursion adds terms of one sign if the weights increase with m.
 */
export function complementaryRow(weights: readonly Float64Array[], n: number): Float64Array {
  const row = new Float64Array(n + 1);
  for (let m = n; m >= 1; m--) {
    let sum = m === n ? 1 : 0;
    for (let j = m + 1; j <= n; j++) sum += row[j] * (weights[j][m + 1] - weights[j][m]);
    row[m] = sum / weights[m][m];
  }
  return row;
}

/** The kernels of every step. */
export function complementaryKernels(weights: readonly Float64Array[]): Float64Array[] {
  return weights.map((_, n) => complementaryRow(weights, n));
}

/** The greatest distance of those sums from 1, over the given rows of kernels. */
export function complementDefect(weights: readonly Float64Array[], kernels: readonly Float64Array[]): number {
  let defect = 0;
  for (const row of kernels) {
    for (let m = 1; m < row.length; m++) {
      let sum = 0;
      for (let j = m; j < row.length; j++) sum += row[j] * weights[j][m];
      defect = Math.max(defect, Math.abs(sum - 1));
    }
  }
  return defect;
}
