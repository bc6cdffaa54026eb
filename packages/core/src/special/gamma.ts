import stdlibErf from "@stdlib/math-base-special-erf";
import stdlibErfc from "@stdlib/math-base-special-erfc";
import stdlibErfcx from "@stdlib/math-base-special-erfcx";
import stdlibGamma from "@stdlib/math-base-special-gamma";
import stdlibLogGamma from "@stdlib/math-base-special-gammaln";

export const gamma: (x: number) => number = stdlibGamma;
/** ln|Γ(x)|. */
export const logGamma: (x: number) => number = stdlibLogGamma;
export const erf: (x: number) => number = stdlibErf;
export const erfc: (x: number) => number = stdlibErfc;
/** exp(x²)·erfc(x), without overflow. */
export const erfcx: (x: number) => number = stdlibErfcx;

/**
 * 1/Γ(whole + part) for an integer `whole`. The sum is never rounded next to a pole of Γ, so the result keeps its
 * relative accuracy there, and is 0 at the pole.
 */
export function reciprocalGamma(whole: number, part: number): number {
  const x = whole + part;
  if (x >= 0.5) return 1 / gamma(x);
  const nearest = Math.round(part);
  if (part === nearest) return 0;
  const sign = (whole + nearest) % 2 === 0 ? 1 : -1;
  return (sign * Math.sin(Math.PI * (part - nearest)) * gamma(1 - x)) / Math.PI;
}
