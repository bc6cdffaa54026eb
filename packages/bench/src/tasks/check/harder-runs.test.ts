// @module-tag long
import { gamma, gaussJacobi, gaussLegendre } from "subdiff/core";
import { defineScheme, findScheme, powerDifference } from "subdiff/schemes";
import { expect, test } from "vitest";
import { checkMethod } from "./suite.ts";

// Slips that a smooth mesh to T = 1 hides, beside the right schemes that they come from. Only the order is
// declared, and the step ratios where a right scheme is unstable on wildly growing steps.

const FULL = Boolean(process.env.SUBDIFF_FULL);

const step = (t, j) => t[j] - t[j - 1];
const l1Weight = (t, n, j, alpha) =>
  powerDifference(t[n] - t[j], step(t, j), 1 - alpha) / (gamma(2 - alpha) * step(t, j));
const l1Order = ({ alpha, grading, regularity }) => ({
  max: Math.min(2 - alpha, grading * regularity),
  final: Math.min(2 - alpha, grading * (1 + regularity - alpha)),
});
/** For a scheme whose first step is a line. */
const startedByLine = (peak) => (context) => {
  const { alpha, grading, powers } = context;
  const p = powers.find((power) => power !== 1) ?? Infinity;
  return { max: Math.min(peak(alpha), grading * p), final: Math.min(peak(alpha), grading * (1 + p - alpha)) };
};

/** BDF2 or BDF3 on variable steps, in Newton's form. `second` and `third` are the factors of the differences. */
function bdf(steps, changes = {}) {
  const {
    second = (t, n) => step(t, n) / (t[n] - t[n - 2]),
    third = (t, n) => (step(t, n) * (t[n] - t[n - 2])) / (t[n] - t[n - 3]),
  } = changes;
  return defineScheme({
    name: "bdf",
    alpha: [1, 1],
    meshes: "any",
    stepRatios: [0, steps === 2 ? 4.86 : 1.5],
    span: () => steps,
    weights(t, n, _, out) {
      const slopes = [1, 0, 0];
      if (n > 1) [slopes[0], slopes[1]] = [1 + second(t, n), -second(t, n)];
      if (n > 2 && steps > 2) {
        const [near, far] = [third(t, n) / (t[n] - t[n - 2]), third(t, n) / (t[n - 1] - t[n - 3])];
        for (const [lag, change] of [near, -near - far, far].entries()) slopes[lag] += change;
      }
      for (let lag = 0; lag < Math.min(n, steps); lag++) out[n - lag] = slopes[lag] / step(t, n - lag);
    },
    order: startedByLine(() => steps),
  });
}

/** ∫ (2s − h)·(gap + h − s)^−α ds/Γ(1 − α) over 0 < s < h; by its series where it would cancel. */
function bend(gap, h, alpha) {
  const middle = gap + h / 2;
  const x = h / 2 / middle;
  if (x > 0.2) {
    const moment = ((1 - alpha) / (2 - alpha)) * powerDifference(gap, h, 2 - alpha);
    return (2 * (middle * powerDifference(gap, h, 1 - alpha) - moment)) / gamma(2 - alpha);
  }
  let sum = 0;
  for (let k = 1, term = alpha * x; term > 1e-17 * sum; k += 2) {
    sum += term / (k + 2);
    term *= ((alpha + k) * (alpha + k + 1) * x * x) / ((k + 1) * (k + 2));
  }
  return (h * h * middle ** -alpha * sum * (1 - alpha)) / gamma(2 - alpha);
}

/** L2-1σ. The parabola of step j has the second difference of slopes over `width`. */
const l21Sigma = (width = (t, j) => t[j + 1] - t[j - 1]) =>
  defineScheme({
    name: "l2-1-sigma",
    meshes: "any",
    excludesHigh: true,
    point: (alpha) => 1 - alpha / 2,
    weights(t, n, alpha, out) {
      const [reach, scale] = [(1 - alpha / 2) * step(t, n), 1 / gamma(2 - alpha)];
      let before = 0;
      for (let j = 1; j < n; j++) {
        const gap = t[n - 1] - t[j] + reach;
        const own = bend(gap, step(t, j), alpha) / width(t, j);
        out[j] = (scale * powerDifference(gap, step(t, j), 1 - alpha) + before - own) / step(t, j);
        before = own;
      }
      out[n] = (scale * reach ** (1 - alpha) + before) / step(t, n);
    },
    order: ({ alpha, grading, regularity }) => ({
      max: Math.min(2, grading * regularity),
      final: Math.min(2, grading * (1 + regularity - alpha)),
    }),
  });

/** L1-2 on any mesh, likewise. */
const l12 = (width = (t, j) => t[j] - t[j - 2]) =>
  defineScheme({
    name: "l1-2",
    meshes: "any",
    stepRatios: [0, 3.56],
    weights(t, n, alpha, out) {
      for (let j = 1; j <= n; j++) {
        const own = j > 1 ? bend(t[n] - t[j], step(t, j), alpha) / width(t, j) : 0;
        out[j] = l1Weight(t, n, j, alpha) + own / step(t, j);
        if (j > 1) out[j - 1] -= own / step(t, j - 1);
      }
    },
    order: startedByLine((alpha) => 3 - alpha),
  });

/** L1 with a history of its own, which leaves out what `forgets` names. */
const plainL1 = (forgets) =>
  defineScheme({
    name: "plain-l1",
    meshes: "any",
    stepper({ times: t, alpha }) {
      const history = [];
      return {
        prepare(n, next) {
          Object.assign(next, { time: t[n], share: 1, lead: l1Weight(t, n, n, alpha) });
          next.past.fill(0);
          for (let j = n - 1; j >= 1 && !forgets(t, n, j); j--) {
            const weight = l1Weight(t, n, j, alpha);
            for (let i = 0; i < next.past.length; i++) next.past[i] += weight * history[j - 1][i];
          }
        },
        accept: (_, increment) => history.push(increment.slice()),
      };
    },
    order: l1Order,
  });

/** t^−α/Γ(1 − α) as pairs of a rate and a weight, by Gauss rules on intervals that double from the rate `slowest`. */
function gaussModes(alpha, shortest, slowest, points = 8) {
  const factor = Math.sin(Math.PI * alpha) / Math.PI;
  const [near, far] = [gaussJacobi(points, 0, alpha - 1), gaussLegendre(points, 1, 2)];
  const modes = Array.from(near.points, (x, q) => [
    ((1 + x) * slowest) / 2,
    factor * near.weights[q] * (slowest / 2) ** alpha,
  ]);
  for (let low = slowest; low * shortest < 30; low *= 2) {
    for (const [q, x] of far.points.entries())
      modes.push([low * x, factor * far.weights[q] * low * (low * x) ** (alpha - 1)]);
  }
  return modes;
}

/** The same by the trapezoid rule in log s, down from the fastest rate. One mode at rest may stand for the slowest. */
function trapezoidModes(alpha, shortest, slowest, { spacing = 0.4, rest = true } = {}) {
  const weight = (rate) => (spacing * Math.sin(Math.PI * alpha) * rate ** alpha) / Math.PI;
  const modes = [];
  let rate = 30 / shortest;
  for (; rate > slowest; rate *= Math.exp(-spacing)) modes.push([rate, weight(rate)]);
  return rest ? [...modes, [rate / 2, weight(rate) / -Math.expm1(-spacing * alpha)]] : modes;
}

/** L1 with its history as a sum of exponentials. */
function fastL1(changes = {}) {
  const {
    modes = ({ alpha, shortest, time }) => gaussModes(alpha, shortest, 1 / time),
    gain = (x) => -Math.expm1(-x) / x,
    decayStep = step,
    Store = Float64Array,
    meshes = "any",
  } = changes;
  function stepper({ times: t, alpha, size }) {
    const steps = t.length - 1;
    const shortest = t.reduce((least, _, n) => (n > 0 ? Math.min(least, step(t, n)) : least), Infinity);
    const pairs = modes({ alpha, shortest, time: t[steps], steps });
    const [rates, weights] = [0, 1].map((part) => Float64Array.from(pairs, (pair) => pair[part]));
    const held = new Store(rates.length * size);
    return {
      prepare(n, next) {
        Object.assign(next, { time: t[n], share: 1, lead: l1Weight(t, n, n, alpha) });
        const [past, tau] = [next.past.fill(0), decayStep(t, n)];
        for (let k = 0; k < rates.length; k++) {
          const decay = Math.exp(-rates[k] * tau);
          for (let i = 0; i < size; i++) {
            held[k * size + i] *= decay;
            past[i] += weights[k] * held[k * size + i];
          }
        }
      },
      accept(n, increment) {
        for (let k = 0; k < rates.length; k++) {
          const share = gain(rates[k] * step(t, n));
          for (let i = 0; i < size; i++) held[k * size + i] += share * increment[i];
        }
      },
    };
  }
  return defineScheme({ name: "fast-l1", meshes, stepper, order: l1Order });
}

const fitted = (range, rest = {}) =>
  fastL1({ modes: (run) => gaussModes(run.alpha, range(run)[0], 1 / range(run)[1]), ...rest });
function loadedAt(time) {
  const loadRule = (times) => (n) => ({ times: [time(times[n])], weights: [1] });
  const stepper = (setup) => ({ ...findScheme("l1").stepper(setup), loadRule: loadRule(setup.times) });
  return defineScheme({ name: "l1", meshes: "any", stepper, order: l1Order });
}
const cancelling = (x) => (1 - Math.exp(-x)) / x;
const fromFastest = ({ alpha, shortest, time }) => trapezoidModes(alpha, shortest, 1e-9 / time);
const toPowerOfTwo = ({ shortest, time }) => [shortest, 2 ** Math.ceil(Math.log2(time))];
const clipped = (t, n) => Math.min(1.25, Math.max(0.8, step(t, n) / step(t, n - 1)));

// The slip, the check that must be the first to fail, and the scheme.
const WRONG = [
  [
    "BDF2 with the step ratio upside down",
    "order-rough",
    () => bdf(2, { second: (t, n) => step(t, n - 1) / (t[n] - t[n - 2]) }),
  ],
  ["BDF2 with ρ/2 for ρ/(1 + ρ)", "order-rough", () => bdf(2, { second: (t, n) => step(t, n) / step(t, n - 1) / 2 })],
  [
    "BDF2 with a clipped step ratio",
    "order-rough",
    () => bdf(2, { second: (t, n) => clipped(t, n) / (1 + clipped(t, n)) }),
  ],
  [
    "BDF2 with the step ratio of the step before",
    "order-rough",
    () => bdf(2, { second: (t, n) => (n > 2 ? step(t, n - 1) / (t[n - 1] - t[n - 3]) : 0.5) }),
  ],
  [
    "BDF3 with the third difference of equal steps",
    "order-rough",
    () => bdf(3, { third: (t, n) => (2 * step(t, n)) / 3 }),
  ],
  ["L2-1σ with twice the step for two steps", "order-rough", () => l21Sigma((t, j) => 2 * step(t, j))],
  ["L2-1σ with twice the next step for two steps", "order-rough", () => l21Sigma((t, j) => 2 * step(t, j + 1))],
  ["L1-2 with twice the step for two steps", "order-rough", () => l12((t, j) => 2 * step(t, j))],
  [
    "modes that decay over the step before",
    "order-graded",
    () => fastL1({ decayStep: (t, n) => step(t, Math.max(1, n - 1)) }),
  ],
  ["exponentials fitted up to t = 10", "unit-of-time", () => fitted(({ shortest }) => [shortest, 10])],
  ["exponentials fitted up to t = 1000", "unit-of-time", () => fitted(({ shortest }) => [shortest, 1000])],
  [
    "exponentials fitted up to the number of steps",
    "unit-of-time",
    () => fitted(({ shortest, steps }) => [shortest, steps]),
  ],
  ["exponentials fitted down to t = 1e-10", "unit-of-time", () => fitted(({ time }) => [1e-10, time])],
  ["a memory that ends after the time 50", "unit-of-time", () => plainL1((t, n, j) => t[n] - t[j] > 50)],
  ["1 − exp(−x) with rates that are fixed powers of two", "digits", () => fitted(toPowerOfTwo, { gain: cancelling })],
  [
    "1 − exp(−x) with rates counted from the shortest step",
    "digits",
    () => fastL1({ modes: fromFastest, gain: cancelling }),
  ],
  ["1 − exp(−x), guarded only where it is 0", "digits", () => fastL1({ gain: (x) => cancelling(x) || 1 })],
  [
    "a divisor kept from 0 by adding 1e-16",
    "small-alpha",
    () => fastL1({ gain: (x) => -Math.expm1(-x) / (x + 1e-16) }),
  ],
  ["modes in single precision", "unit-of-state", () => fastL1({ Store: Float32Array })],
  [
    "exponentials fitted over 15 decades at most",
    "small-alpha",
    () => fitted(({ shortest, time }) => [Math.max(shortest, 1e-15 * time), time]),
  ],
  [
    "exponentials fitted down to the mean step",
    "order-graded",
    () => fitted(({ time, steps }) => [time / steps, time]),
  ],
  [
    "exponentials fitted for 50 equal steps",
    "long-run",
    () => fitted(({ time }) => [time / 50, time], { meshes: "uniform" }),
  ],
  ["a history of 500 steps", "long-run", () => plainL1((_, n, j) => n - j > 500)],
  [
    "slow rates dropped, which a small α needs",
    "consistent",
    () =>
      fastL1({ modes: ({ alpha, shortest, time }) => trapezoidModes(alpha, shortest, 1e-30 / time, { rest: false }) }),
  ],
  ["steps left out below the rounding of the time", "digits", () => plainL1((t, n, j) => step(t, j) < 1e-16 * t[n])],
  ["a source that is read up to t = 10 only", "unit-of-time", () => loadedAt((t) => Math.min(10, t))],
  ["a source that is kept from t = 0 by adding 1e-12", "unit-of-time", () => loadedAt((t) => t + 1e-12)],
];

const RIGHT = [
  ["BDF2 on variable steps", () => bdf(2)],
  ["BDF3 on variable steps", () => bdf(3)],
  ["L2-1σ", () => l21Sigma()],
  ["L1-2 on any mesh", () => l12()],
  ["L1 with its own history", () => plainL1(() => false)],
  ["fast L1 with rates that are fixed powers of two", () => fitted(toPowerOfTwo)],
  ["fast L1 with rates counted from the shortest step", () => fastL1({ modes: fromFastest })],
  [
    "fast L1 with a coarse trapezoid rule",
    () =>
      fastL1({ modes: ({ alpha, shortest, time }) => trapezoidModes(alpha, shortest, 1e-7 / time, { spacing: 0.6 }) }),
  ],
  [
    "fast L1 with five Gauss points",
    () => fastL1({ modes: ({ alpha, shortest, time }) => gaussModes(alpha, shortest, 1 / time, 5) }),
  ],
  [
    "fast L1 with a series where 1 − exp(−x) cancels",
    () => fastL1({ gain: (x) => (x < 1e-6 ? 1 - x / 2 : cancelling(x)) }),
  ],
];

const firstOfEachCheck = WRONG.filter(([, id], k) => WRONG.findIndex((row) => row[1] === id) === k);

test.each(FULL ? WRONG : firstOfEachCheck)("catches %s", (_, id, make) => {
  const { status, checks } = checkMethod(make(), { bail: true, timeLimit: Infinity });
  expect({ status, id: checks.at(-1).id }, JSON.stringify(checks.at(-1).failure)).toEqual({ status: "failed", id });
});

test.each(FULL ? RIGHT : RIGHT.slice(-3, -2))("passes %s", (_, make) => {
  const { checks } = checkMethod(make(), { compare: false, timeLimit: Infinity });
  expect(checks.filter(({ status }) => status === "failed" || status === "inconclusive")).toEqual([]);
});
