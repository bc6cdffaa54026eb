/**
 * The wᵢ for which Σ wᵢ·f(nodes[i]) is the polynomial through the distinct nodes at x, or its derivative of this order.
 * Each is a product of the factors (x − nodes[k])/(nodes[i] − nodes[k]), differentiated by Leibniz' rule as it grows.
 */
export function lagrangeWeights(nodes: ArrayLike<number>, x: number, order: number = 0): number[] {
  const rates = new Float64Array(order + 1);
  return Array.from(nodes, (node, i) => {
    rates.fill(0)[0] = 1;
    for (let k = 0; k < nodes.length; k++) {
      if (k === i) continue;
      const gap = node - nodes[k];
      for (let m = order; m > 0; m--) rates[m] = (rates[m] * (x - nodes[k]) + m * rates[m - 1]) / gap;
      rates[0] *= (x - nodes[k]) / gap;
    }
    return rates[order];
  });
}

/** The k with nodes[k] ≤ x < nodes[k + 1] among ascending nodes. Outside them it is the first or the last gap. */
export function gapAround(nodes: ArrayLike<number>, x: number): number {
  let [low, high] = [0, nodes.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (nodes[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}
