import { defineRegularizer, type FilterFunction, type FilterRegularizer, requireOption } from "./regularizer.ts";

export interface IteratedTikhonovOptions {
  /** β₁; the default is ‖K‖². */
  readonly first?: number;
  /** βₘ₊₁/βₘ, in (0, 1); the default is 0.5. */
  readonly ratio?: number;
}

/** xₘ = xₘ₋₁ + (KᵀK + βₘ)⁻¹Kᵀ(y − Kxₘ₋₁) from 0, which leaves the remainder Π βₘ/(σ² + βₘ). */
export function iteratedTikhonov({ first, ratio = 0.5 }: IteratedTikhonovOptions = {}): FilterRegularizer {
  requireOption(ratio > 0 && ratio < 1, "iterated-tikhonov", "ratio", ratio, "between 0 and 1");
  if (first !== undefined) requireOption(first > 0, "iterated-tikhonov", "first", first, "above 0");
  const logRemainder: FilterFunction = (sigma, steps, { largest }) => {
    let sum = 0;
    // Below −745 the exponential is 0, so further steps change nothing.
    for (let m = 0, beta = first ?? largest * largest; m < steps && sum > -745; m++, beta *= ratio) {
      sum -= Math.log1p((sigma * sigma) / beta);
    }
    return sum;
  };
  return defineRegularizer({
    name: "iterated-tikhonov",
    summary: "Tikhonov steps on the residual, with weights that fall geometrically",
    parameter: "steps",
    filter: (sigma, steps, mode) => -Math.expm1(logRemainder(sigma, steps, mode)),
    remainder: (sigma, steps, mode) => Math.exp(logRemainder(sigma, steps, mode)),
    qualification: Infinity,
    properties: ["bounded", "monotone"],
  });
}
