import { InputError } from "subdiff/core";
import { defineRegularizer, type FilterMode, type FilterRegularizer, requireOption } from "./regularizer.ts";

export interface LandweberOptions {
  /** The step ω. The default is half of the step that fits the first mode at once. */
  readonly relaxation?: number;
}

export interface FractionalLandweberOptions extends LandweberOptions {
  /** 1 gives the classical iteration. */
  readonly gamma?: number;
}

/** The filter [1 − (1 − ωσ^power)^m]^outer, in closed form, as m may pass 10²⁰. */
function relaxed(name: string, summary: string, power: number, outer: number, omega?: number): FilterRegularizer {
  if (omega !== undefined) requireOption(omega > 0, name, "relaxation", omega, "above 0");
  const step = (sigma: number, { largest }: FilterMode): number => {
    const base = omega === undefined ? sigma / largest : sigma;
    const size = (omega ?? 0.5) * (power === 2 ? base * base : base ** power);
    const limit = outer === 1 ? 2 : 1;
    if (size < limit) return size;
    throw new InputError(`${name} diverges with the relaxation ${omega}. Keep it below ${limit / largest ** power}.`);
  };
  const left = (size: number, m: number): number => (size < 1 ? Math.exp(m * Math.log1p(-size)) : (1 - size) ** m);
  return defineRegularizer({
    name,
    summary,
    parameter: "steps",
    filter(sigma, m, mode) {
      const size = step(sigma, mode);
      const plain = size < 1 ? -Math.expm1(m * Math.log1p(-size)) : 1 - left(size, m);
      return outer === 1 ? plain : plain ** outer;
    },
    remainder(sigma, m, mode) {
      const plain = left(step(sigma, mode), m);
      return outer === 1 ? plain : -Math.expm1(outer * Math.log1p(-plain));
    },
    qualification: Infinity,
    // A step of the caller's may overshoot, and the filter then swings about 1.
    properties: omega === undefined || outer !== 1 ? ["bounded", "monotone"] : [],
  });
}

/** xₘ = xₘ₋₁ + ω·Kᵀ(y − Kxₘ₋₁) from 0, for ω‖K‖² < 2. */
export function landweber({ relaxation }: LandweberOptions = {}): FilterRegularizer {
  return relaxed("landweber", "gradient steps on the misfit, stopped early", 2, 1, relaxation);
}

/**
 * The γ-th power of Landweber's filter, for ½ ≤ γ ≤ 1; no recursion gives it. Wen, Yue, Liu and O'Regan,
 * "A fractional Landweber iteration method for simultaneous inversion in a time-fractional diffusion equation".
 */
export function fractionalLandweber({ relaxation, gamma = 0.6 }: FractionalLandweberOptions = {}): FilterRegularizer {
  const name = "fractional-landweber";
  requireOption(gamma >= 0.5 && gamma <= 1, name, "gamma", gamma, "from 0.5 to 1, or the noise gain has no bound");
  return relaxed(name, `the filter [1 − (1 − ωσ²)^m]^γ, γ = ${gamma}`, 2, gamma, relaxation);
}

/**
 * xₘ = xₘ₋₁ + ω·K^γ(y − Kxₘ₋₁) for a positive self-adjoint K and 0 < γ ≤ 1. Yang, Yan, Liu and Li, "Two regularization
 * methods for identifying the unknown source of Sobolev equation with fractional Laplacian", also call it fractional.
 */
export function powerLandweber({ relaxation, gamma = 0.5 }: FractionalLandweberOptions = {}): FilterRegularizer {
  const name = "power-landweber";
  requireOption(gamma > 0 && gamma <= 1, name, "gamma", gamma, "above 0 and at most 1");
  return relaxed(name, `the filter 1 − (1 − ωσ^(γ+1))^m, γ = ${gamma}`, gamma + 1, 1, relaxation);
}
