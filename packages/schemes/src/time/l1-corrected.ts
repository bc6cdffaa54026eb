import { axpy, gamma } from "subdiff/core";
import { defineScheme } from "./define.ts";
import { l1, l1Density, l1Weights } from "./l1.ts";
import { startLimitedOrders } from "./orders.ts";
import { powerDifference } from "./powers.ts";
import type { OrderContext, Orders, Scheme, Step, Stepper, StepperSetup, WeightRequest } from "./scheme.ts";

/** Up to this many steps the first weight, a sum over its whole row, costs little. */
const SHORT_RUN = 128;

/** The Caputo derivative of t^exponent. */
function powerDerivative(t: number, exponent: number, alpha: number): number {
  return (gamma(1 + exponent) / gamma(1 + exponent - alpha)) * t ** (exponent - alpha);
}

/** The L1 weights, with the first one chosen so that the row is exact on t^exponent. */
function weights(t: Float64Array, n: number, alpha: number, out: Float64Array, wanted: WeightRequest): void {
  const { first, exponent } = wanted;
  l1Weights(t, n, alpha, out, first > 1 ? wanted : { first: 2, last: n, exponent });
  if (first > 1) return;
  let rest = powerDerivative(t[n], exponent, alpha);
  for (let j = 2; j <= n; j++) rest -= out[j] * powerDifference(t[j - 1], t[j] - t[j - 1], exponent);
  out[1] = rest / t[1] ** exponent;
}

/** The same scheme for long runs: L1 plus the first increment times L1's error on t^exponent, which a fast sum gives. */
function defectStepper(setup: StepperSetup): Stepper {
  const { times, alpha, exponent, size } = setup;
  const [plain, onPower] = [l1.stepper(setup), l1.stepper({ ...setup, size: 1 })];
  const [first, rise] = [new Float64Array(size), new Float64Array(1)];
  const power: Step = { time: 0, lead: 0, share: 1, past: new Float64Array(1), base: new Float64Array(1) };
  return {
    prepare(n: number, step: Step): void {
      plain.prepare(n, step);
      onPower.prepare(n, power);
      rise[0] = powerDifference(times[n - 1], times[n] - times[n - 1], exponent);
      const exact = powerDerivative(times[n], exponent, typeof alpha === "number" ? alpha : alpha(times[n]));
      const weight = (exact - power.past[0] - power.lead * rise[0]) / times[1] ** exponent;
      if (n === 1) step.lead += weight;
      else axpy(weight, first, step.past);
    },
    accept(n: number, increment: Float64Array): void {
      if (n === 1) first.set(increment);
      plain.accept(n, increment);
      onPower.accept(n, rise);
    },
  };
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

const byWeights: Scheme = defineScheme({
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

export const l1Corrected: Scheme = Object.freeze({
  ...byWeights,
  stepper(setup: StepperSetup): Stepper {
    const direct = setup.memory === "direct" || (setup.memory === "auto" && setup.times.length <= SHORT_RUN + 1);
    return direct ? byWeights.stepper(setup) : defectStepper(setup);
  },
});
