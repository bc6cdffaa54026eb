import { InputError } from "../errors.ts";
import { reciprocalGamma } from "./gamma.ts";
import { contourIntegral, polePair } from "./mittag-leffler-contour.ts";

/** Below this, the terms of the sums overflow although their total need not. */
const LEAST_BETA = -100;
const NEGLIGIBLE = 2 ** -56;

/**
 * Σ x^k/Γ(β + step·k) from k = first, until two terms in a row are negligible (one alone may sit at a pole of Γ).
 * The callers keep to arguments for which that takes far fewer terms than the cap.
 */
function gammaSeries(x: number, beta: number, step: number, first: number): number {
  const wholeBeta = Math.round(beta);
  const wholeStep = Math.round(step);
  let sum = 0;
  let power = x ** first;
  let previous = Number.POSITIVE_INFINITY;
  for (let k = first; k < 5000; k++) {
    const coefficient = reciprocalGamma(wholeBeta + wholeStep * k, beta - wholeBeta + (step - wholeStep) * k);
    const term = power * coefficient;
    if (!Number.isFinite(term)) break;
    sum += term;
    // A rising argument has yet to pass the zeros of 1/Γ while it is negative.
    const settled = step < 0 || beta + step * k > 0 || sum !== 0;
    if (settled && Math.abs(term) + previous <= NEGLIGIBLE * Math.abs(sum)) break;
    previous = Math.abs(term);
    power *= x;
  }
  return sum;
}

function checkArguments(alpha: number, beta: number, z: number): void {
  const call = (): string => `The Mittag-Leffler function E(${alpha}, ${beta}, ${z})`;
  if (!(alpha > 0 && alpha <= 2)) throw new InputError(`${call()} needs 0 < alpha ≤ 2.`);
  if (!(beta >= LEAST_BETA && Number.isFinite(beta))) {
    throw new InputError(`${call()} needs a finite beta of ${LEAST_BETA} or more.`);
  }
  if (Number.isNaN(z)) throw new InputError(`${call()} needs a real z.`);
  if (z === Number.NEGATIVE_INFINITY && alpha === 2 && beta <= 1) throw new InputError(`${call()} has no limit.`);
}

/**
 * The Mittag-Leffler function E_{α,β}(z) = Σ z^k/Γ(αk + β), for real z, 0 < α ≤ 2 and β ≥ −100.
 * The error is below 1e-11·|E|, or next to a zero 1e-14·|z·E′|. It returns Infinity on overflow and never NaN.
 */
export function mittagLeffler(alpha: number, beta: number, z: number): number {
  checkArguments(alpha, beta, z);
  if (z === 0) return reciprocalGamma(0, beta);
  if (!Number.isFinite(z)) return Math.max(z, 0);
  // Here the series is a Riemann sum of step α, and the integrand below would overflow.
  if (z === 1 && alpha < 1e-100) return mittagLeffler(1e-100, beta, 1) * (1e-100 / alpha);
  const size = Math.abs(z);
  if (alpha === 1 && beta <= 1 && Number.isInteger(beta)) {
    return Math.sign(z) ** (1 - beta) * Math.exp(z + (1 - beta) * Math.log(size));
  }
  // The poles of the Laplace transform s^(α−β)/(s^α − z) lie at this distance from 0.
  const radius = size ** (1 / alpha);
  if (radius > 100 + 3 * Math.abs(beta)) {
    if (radius === Number.POSITIVE_INFINITY && z > 0) return radius;
    if (z > 0) return Math.exp(radius + (1 - beta) * Math.log(radius) - Math.log(alpha));
    if (size > 4 * (1 + Math.abs(beta)) ** alpha) {
      return (alpha > 1 ? polePair(alpha, beta, radius) : 0) - gammaSeries(1 / z, beta, -alpha, 1);
    }
  }
  // 1/Γ(β) has long underflowed, and only the exponential term above could make up for it.
  if (beta > 400) return 0;
  if (size <= 0.25 || (alpha >= 0.5 && radius <= 1.5) || (alpha >= 0.5 && z > 0 && beta < 0 && radius < -beta)) {
    return gammaSeries(z, beta, alpha, 0);
  }
  return contourIntegral(alpha, beta, z, radius);
}
