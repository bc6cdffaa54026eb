import { InputError } from "../errors.ts";

const RESCALE = 1e100;

/**
 * h₀(x), …, h_degree(x), orthonormal on the line: h₀ = π^(−1/4)·exp(−x²/2) and
 * hₗ₊₁ = √(2/(l+1))·x·hₗ − √(l/(l+1))·hₗ₋₁. The exponential, which underflows beyond |x| = 38, is carried apart.
 */
export function hermiteFunctions(degree: number, x: number): Float64Array {
  if (!Number.isInteger(degree) || degree < 0) throw new InputError(`A degree must be 0, 1, 2, …, not ${degree}.`);
  const values = new Float64Array(degree + 1);
  let exponent = (-x * x) / 2;
  let scale = Math.exp(exponent);
  let previous = 0;
  let current = Math.PI ** -0.25;
  for (let l = 0; l <= degree; l++) {
    values[l] = current * scale;
    const next = (Math.SQRT2 * x * current - Math.sqrt(l) * previous) / Math.sqrt(l + 1);
    previous = current;
    current = next;
    if (Math.abs(current) > RESCALE) {
      previous /= RESCALE;
      current /= RESCALE;
      exponent += Math.log(RESCALE);
      scale = Math.exp(exponent);
    }
  }
  return values;
}

/** The k-th greatest zero of hₙ, by Newton's method from its WKB estimate √(2n+1)·cos θ. */
function hermiteZero(n: number, k: number): number {
  const phase = ((4 * k - 1) * Math.PI) / (4 * n + 2);
  let theta = Math.cbrt(1.5 * phase);
  for (let i = 0; i < 6; i++) theta -= (theta - Math.sin(2 * theta) / 2 - phase) / (2 * Math.sin(theta) ** 2);
  let x = Math.sqrt(2 * n + 1) * Math.cos(theta);
  // hₙ″ vanishes with hₙ, so each step triples the digits.
  for (let i = 0; i < 3; i++) {
    const h = hermiteFunctions(n, x);
    x -= h[n] / (Math.sqrt(2 * n) * h[n - 1] - x * h[n]);
  }
  return x;
}

/** The ascending zeros of h_count, with the weights that make h₀, …, h_(count−1) orthonormal on them. */
export function hermiteGrid(count: number): { readonly nodes: Float64Array; readonly weights: Float64Array } {
  if (!Number.isInteger(count) || count < 1) throw new InputError(`A grid needs 1, 2, 3, … nodes, not ${count}.`);
  const nodes = new Float64Array(count);
  for (let k = 1; 2 * k <= count; k++) {
    nodes[count - k] = hermiteZero(count, k);
    nodes[k - 1] = -nodes[count - k];
  }
  return { nodes, weights: nodes.map((x) => 1 / (count * hermiteFunctions(count - 1, x)[count - 1] ** 2)) };
}
