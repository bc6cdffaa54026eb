import { decay, type ExponentialTail } from "./exponentials.ts";
import type { PowerTail } from "./memory.ts";
import { fixedPowerSum, variablePowerSum } from "./power-sum.ts";

const NEAR = 4;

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
  let fixed = exponent(steps) > 0;
  for (let j = 2, n = j + NEAR + 1; n <= steps; j++, n++) {
    ends[j] = ends[j - 1];
    for (const { from, to } of pieces(j)) {
      start = Math.min(start, from);
      ends[j] = Math.max(ends[j], to);
    }
    shortest = Math.min(shortest, at(n) - ends[j]);
    fixed &&= exponent(n) === exponent(steps);
    if (!(shortest > 0 && exponent(n) >= 0 && exponent(n) <= 1)) return undefined;
  }
  const longest = at(steps) - Math.min(0, start);
  const { rates, amplitudes } = fixed
    ? fixedPowerSum(exponent(steps), shortest, longest)
    : variablePowerSum(shortest, longest);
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
