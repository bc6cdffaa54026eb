import { defineRegularizer, type FilterMode, type FilterRegularizer, requireOption } from "./regularizer.ts";

/** The filter 1/(1 + μ·w), which minimises ‖Kx − y‖² + μ·Σ wᵢσᵢ²xᵢ². */
function penalised(
  name: string,
  summary: string,
  qualification: number,
  w: (sigma: number, mode: FilterMode) => number,
): FilterRegularizer {
  return defineRegularizer({
    name,
    summary,
    parameter: "weight",
    filter: (sigma, mu, mode) => 1 / (1 + mu * w(sigma, mode)),
    remainder: (sigma, mu, mode) => 1 / (1 + 1 / (mu * w(sigma, mode))),
    qualification,
    properties: ["bounded", "monotone", "variational"],
  });
}

/** Minimises ‖Kx − y‖² + μ‖x‖². */
export function tikhonov(): FilterRegularizer {
  return penalised("tikhonov", "least squares with the penalty μ‖x‖²", 2, (sigma) => 1 / (sigma * sigma));
}

/** Minimises ‖Kx − y‖² + μ·Σ λᵢᵖxᵢ². The qualification is that for σ ≍ 1/λ. */
export function generalizedTikhonov(p: number = 2): FilterRegularizer {
  requireOption(p >= 0, "generalized-tikhonov", "p", p, "0 or more");
  const summary = `Tikhonov with the penalty μ·Σ λ^p·x², p = ${p}`;
  return penalised("generalized-tikhonov", summary, p + 2, (sigma, mode) => mode.eigenvalue ** p / (sigma * sigma));
}

/**
 * Deiveegan, Nieto and Prakash, "The revised generalized Tikhonov method for the backward time-fractional diffusion
 * equation". For σ ≍ 1/λ it is close to the generalised filter with p − 1.
 */
export function revisedTikhonov(p: number = 2): FilterRegularizer {
  requireOption(p > 0, "revised-tikhonov", "p", p, "above 0");
  const summary = `the filter 1/(1 + μ·λ^(p+1)), p = ${p}`;
  return penalised("revised-tikhonov", summary, p + 1, (_, mode) => mode.eigenvalue ** (p + 1));
}

/** Lavrentiev's method: for a positive self-adjoint K it solves (K + μ)·x = y, the final condition u(T) + μx = y. */
export function quasiBoundary(): FilterRegularizer {
  return penalised("quasi-boundary", "Lavrentiev's filter σ/(σ + μ)", 1, (sigma) => 1 / sigma);
}
