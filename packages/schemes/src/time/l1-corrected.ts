import { gamma } from "subdiff/core";
import { defineScheme } from "./define.ts";
import { l1Density, l1Weights } from "./l1.ts";
import { startLimitedOrders } from "./orders.ts";
import { powerDifference } from "./powers.ts";
import type { OrderContext, Orders, Scheme, WeightRequest } from "./scheme.ts";

/** The L1 weights, with the first one chosen so that the row is exact on t^exponent. */
function weights(t: Float64Array, n: number, alpha: number, out: Float64Array, wanted: WeightRequest): void {
  const { first, exponent } = wanted;
  l1Weights(t, n, alpha, out, first > 1 ? wanted : { first: 2, last: n, exponent });
  if (first > 1) return;
  let rest = (gamma(1 + exponent) / gamma(1 + exponent - alpha)) * t[n] ** (exponent - alpha);
  for (let j = 2; j <= n; j++) rest -= out[j] * powerDifference(t[j - 1], t[j] - t[j - 1], exponent);
  out[1] = rest / t[1] ** exponent;
}

/**
 * The correction takes any other power t^p for t₁^(p−σ)·t^σ, where σ is the exponent, and adds that multiple of the
 * error of L1 on t^σ. So a power above σ limits the order as it does for L1, even a whole one; one below σ magnifies
 * the error by t₁^(p−σ). If u does not start with t^σ, or holds nothing else, these are only bounds.
 */
function order(context: OrderContext): Orders {
  const { alpha, grading, exponent, powers, onset } = context;
  const power = powers.find((p) => Math.abs(p - exponent) > 1e-9) ?? Infinity;
  const limit = 2 - alpha - grading * Math.max(0, exponent - power);
  return { ...startLimitedOrders(Math.max(0, limit), power, context), sharp: power > onset && power < Infinity };
}

export const l1Corrected: Scheme = defineScheme({
  name: "l1-corrected",
  summary: "L1 with one starting weight that makes it exact on the leading singular power",
  reference: "Huang, Yu, An and Chen, A novel scheme for the nonlinear subdiffusion equation with a variable exponent",
  meshes: "any",
  weights,
  convolution: true,
  density: l1Density,
  order,
  hypotheses: "those of l1 with σ the second power of t in u, if the first is the exponent (by default α(0))",
  properties: ["stable"],
});
