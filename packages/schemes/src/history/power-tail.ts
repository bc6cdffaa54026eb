import { decay, decayRates, type ExponentialTail, SLOW_LIMIT, SLOW_RATES, SPACING } from "./exponentials.ts";
import type { PowerTail } from "./memory.ts";

const NEAR = 4;
/** After this many of the trapezoid rule's points below the slow limit, the rest are 0 to working precision. */
const SLOW_POINTS = Math.ceil(36 / SPACING);

function lagrange(nodes: Float64Array, i: number, x: number): number {
  let product = 1;
  for (let k = 0; k < nodes.length; k++) if (k !== i) product *= (x - nodes[k]) / (nodes[i] - nodes[k]);
  return product;
}

/**
 * t^−β/Γ(1 − β) = (sin πβ/π)·∫ exp(−s·t)·s^β d(ln s), by the trapezoid rule in ln s. Its endless points below `limit`
 * hand their weights to the slow rates by interpolation. So the rates do not depend on β, which may then vary.
 */
function powerAmplitudes(rates: Float64Array, limit: number): (beta: number) => Float64Array {
  const fast = rates.length - SLOW_RATES;
  const slow = rates.subarray(fast);
  const shares = Array.from(slow, (_, i) =>
    Float64Array.from({ length: SLOW_POINTS + 1 }, (_, k) => lagrange(slow, i, limit * Math.exp(-k * SPACING))),
  );
  const amplitudes = new Float64Array(rates.length);
  let known = Number.NaN;
  return (beta) => {
    if (beta === known) return amplitudes;
    known = beta;
    const scale = (SPACING / Math.PI) * Math.sin(Math.PI * Math.min(beta, 1 - beta)) * limit ** beta;
    const ratio = Math.exp(-SPACING * beta);
    // The geometric series scale·Σ ratio^k, which tends to 1 with β → 0.
    const series = beta === 0 ? 1 : scale / -Math.expm1(-SPACING * beta);
    for (let l = fast - 1, weight = scale; l >= 0; l--) amplitudes[l] = weight /= ratio;
    for (let i = 0; i < SLOW_RATES; i++) {
      let sum = series * shares[i][SLOW_POINTS];
      for (let k = SLOW_POINTS - 1; k >= 0; k--) sum = sum * ratio + scale * shares[i][k];
      amplitudes[fast + i] = sum;
    }
    return amplitudes;
  };
}

/** The mean of x·exp(−z·(1 − x)/2) over −1 ≤ x ≤ 1. `lost` is 1 − exp(−z). The closed form cancels for a small z. */
function tiltedMean(z: number, lost: number): number {
  if (z > 0.5) return (2 - lost - (2 * lost) / z) / z;
  let sum = 0;
  for (let k = 1, term = z / 6; Math.abs(term) > 1e-17 * sum; k++) {
    sum += term;
    term *= (-z * (k + 1)) / (k * (k + 3));
  }
  return sum;
}

/** The exponentials of a Caputo integral, on any mesh and for an exponent in [0, 1] that may change with the step. */
export function powerTail({ exponent, at, pieces }: PowerTail, steps: number): ExponentialTail | undefined {
  if (steps < NEAR + 3) return undefined;
  const ends = new Float64Array(steps + 1);
  let shortest = Infinity;
  let start = Infinity;
  for (let j = 2, n = j + NEAR + 1; n <= steps; j++, n++) {
    ends[j] = ends[j - 1];
    for (const { from, to } of pieces(j)) {
      start = Math.min(start, from);
      ends[j] = Math.max(ends[j], to);
    }
    shortest = Math.min(shortest, at(n) - ends[j]);
    if (!(shortest > 0 && exponent(n) >= 0 && exponent(n) <= 1)) return undefined;
  }
  const longest = at(steps) - Math.min(0, start);
  const rates = decayRates(shortest, longest);
  const amplitudes = powerAmplitudes(rates, SLOW_LIMIT / longest);
  return {
    rates,
    near: NEAR,
    at,
    end: (j) => ends[j],
    amplitudes: (n) => amplitudes(exponent(n)),
    moments(j: number, first: number, out: Float64Array): void {
      out.fill(0);
      for (const { from, to, mean, tilt } of pieces(j)) {
        const width = to - from;
        for (let l = first; l < rates.length; l++) {
          const z = rates[l] * width;
          const lost = -Math.expm1(-z);
          const average = mean * (z > 0 ? lost / z : 1) + (tilt === 0 ? 0 : tilt * tiltedMean(z, lost));
          out[l] += width * average * (to === ends[j] ? 1 : decay(rates[l] * (ends[j] - to)));
        }
      }
    },
  };
}
