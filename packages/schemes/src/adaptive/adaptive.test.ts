import fc from "fast-check";
import { mittagLeffler } from "subdiff/core";
import { describe, expect, test } from "vitest";
import { discretise } from "../form/discretise.ts";
import { march, pacedMarch } from "../march/march.ts";
import { pose } from "../march/pose.ts";
import { solve } from "../march/solve.ts";
import { defineScheme } from "../time/define.ts";
import { l1 } from "../time/l1.ts";
import { gradedTimes } from "../time/mesh.ts";
import { schemes } from "../time/schemes.ts";
import { adaptedMesh } from "./adapt.ts";
import { interpolationController } from "./controller.ts";
import { createPacer } from "./pacer.ts";
import { keepsRatios, regraded } from "./regrade.ts";

const relaxation = { domain: [], time: 1, alpha: 0.4, reaction: 1, initial: () => 1 };
const adaptive = (more = {}) => ({ kind: "adaptive", ...more });
const timesOf = (problem, options = {}) =>
  adaptedMesh(discretise(problem, { cells: 8 }), problem, { timeMesh: adaptive(), ...options }).times;
const stepAt = (times, t) => times[times.findIndex((end) => end > t)] - times.findLast((start) => start <= t);

describe("a paced march gives what a march on its mesh gives, by the direct sum", () => {
  const rod = {
    domain: [[0, 1]],
    time: 1,
    alpha: 0.4,
    initial: (x) => x * (1 - x),
    source: (_x, _y, _z, t) => +(t > 0.6),
  };
  const sum = [
    { kind: "caputo", order: 0.7 },
    { kind: "tempered", order: 0.3, rate: 1 },
  ];
  const delayed = { delay: 0.3, history: (x) => x * (1 - x), nonlinear: { value: (u, before) => -u * before } };
  test.for([
    ...["l1", "l1-corrected", "alikhanov", "l2", "l1-plus", "product-trapezoid"].map((scheme) => [scheme, {}]),
    ["wave-l1", { alpha: 1.5 }],
    ["crank-nicolson", { alpha: 1 }],
    ["alikhanov", { alpha: (t) => 0.3 + 0.4 * t }],
    ["alikhanov", { alpha: undefined, derivative: sum }],
    ["l1", delayed],
    ["l1", { nonlinear: { value: (u) => u - u ** 3 } }, { nonlinear: "extrapolated" }],
  ])("with %s, case %#", ([scheme, keys, treatments]) => {
    const problem = { ...rod, ...keys };
    const space = discretise(problem, { cells: 4 });
    const { evolution } = pose(space, problem);
    const pacer = createPacer({
      controller: interpolationController(2e-3),
      stops: [1],
      degree: 1,
      scale: 0,
      room: 1024,
    });
    const paced = pacedMarch(space, evolution, { scheme, ...treatments }, pacer);
    const times = pacer.times.slice(0, paced.settings.steps + 1);
    expect([times.length > 20, times.at(-1)]).toEqual([true, 1]);
    const { values } = march(space, evolution, { scheme, ...treatments, times, memory: "direct" });
    for (const [i, value] of values.entries()) expect(paced.values[i]).toBeCloseTo(value, 9);
  });
});

test.for(schemes.filter(({ meshes }) => meshes === "any"))(
  "$name takes adaptive steps, within its ratios",
  (scheme) => {
    const alpha = scheme.alpha[0] >= 1 ? (scheme.alpha[0] + scheme.alpha[1]) / 2 : 0.6;
    const problem = { ...relaxation, alpha };
    const { values, settings } = solve(problem, { scheme, timeMesh: adaptive({ tolerance: 1e-5 }) });
    expect(Math.abs(values[0] - mittagLeffler(alpha, 1, -1))).toBeLessThan(1e-2);
    expect(settings.timeMesh).toBe("adaptive:0.00001");
    expect(keepsRatios(timesOf(problem, { scheme }), scheme.stepRatios ?? [0, Infinity])).toBe(true);
  },
);

test("a contributed scheme gets the steps, within the ratios that it declares", () => {
  const scheme = defineScheme({
    name: "mine",
    meshes: "any",
    order: l1.order,
    weights: l1.weights,
    stepRatios: [0.9, 1.2],
  });
  const switched = { ...relaxation, source: (_x, _y, _z, t) => +(t > 0.5) };
  const times = timesOf(switched, { scheme, timeMesh: adaptive({ stops: [0.5] }) });
  expect([keepsRatios(times, [0.9, 1.2]), times.includes(0.5)]).toEqual([true, true]);
  expect(stepAt(times, 0.5)).toBeLessThan(1e-4 * stepAt(times, 0.9));
});

test("the steps find a singular start, and keep the error small at every level", () => {
  let worst = 0;
  const observe = ([u], t) => {
    worst = Math.max(worst, Math.abs(u - mittagLeffler(0.4, 1, -(t ** 0.4))));
  };
  const { steps } = solve(relaxation, { timeMesh: adaptive(), observe }).settings;
  expect([worst < 1e-3, steps < 150]).toEqual([true, true]);
});

test("the steps find a delay's kink unaided", () => {
  const lagging = {
    domain: [],
    time: 1,
    alpha: 0.3,
    delay: 0.55,
    history: () => 1,
    nonlinear: { value: (_, u) => -u },
  };
  const times = timesOf(lagging);
  expect(stepAt(times, 0.5501)).toBeLessThan(stepAt(times, 0.4) / 10);
});

test("the steps pass a jump of u itself, and stop at a blow-up with its time", () => {
  const jump = { kind: "dirichlet", value: (_x, _y, _z, t) => +(t > 0.4) };
  expect(timesOf({ domain: [[0, 1]], time: 1, alpha: 0.3, boundary: { left: jump } }).length).toBeLessThan(1000);
  const squared = { domain: [], time: 2, initial: () => 1, nonlinear: { value: (u) => u * u } };
  expect(() => solve(squared, { timeMesh: adaptive({ tolerance: 1e-3 }) })).toThrow(/t = (1\.00|0\.99|1\)).*blow/);
});

test("the steps take care where u creeps, since that decides when it jumps", () => {
  // u′ = a − cos u passes a bottleneck at 0, and takes this time from −π to π.
  const a = 1.0001;
  const time = (2 * Math.PI) / Math.sqrt(a * a - 1);
  const creeping = { domain: [], time, initial: () => -Math.PI, nonlinear: { value: (u) => a - Math.cos(u) } };
  const errorWith = (controller) =>
    Math.abs(
      solve(creeping, { scheme: "l2", nonlinear: "iterated", timeMesh: adaptive({ controller }) }).values[0] - Math.PI,
    );
  const usual = interpolationController(1e-5);
  const heedless = { name: "heedless", judge: (step) => usual.judge({ ...step, magnification: 1 }) };
  expect(errorWith(usual)).toBeLessThan(errorWith(heedless) / 30);
});

test("a controller is a value", () => {
  const controller = {
    name: "halting",
    judge: ({ times }) => ({ accept: times.at(-1) - times.at(-2) < 0.011, factor: 1 }),
  };
  const { steps, timeMesh } = solve(relaxation, { timeMesh: adaptive({ controller }) }).settings;
  expect([timeMesh, steps > 90, steps < 130]).toEqual(["halting", true, true]);
});

test("a regraded mesh has the steps, the ends and the ratios that were asked for", () => {
  const [grading, steps] = [fc.double({ min: 1, max: 8, noNaN: true }), fc.integer({ min: 2, max: 200 })];
  fc.assert(
    fc.property(grading, steps, (r, count) => {
      const times = regraded(
        gradedTimes(3, 100, r).map((t, n) => (n > 50 ? t : t / 2)),
        [4 / 7, 2],
        Infinity,
        { steps: count },
      );
      expect([times.length, times[0], times[count], keepsRatios(times, [4 / 7, 2])]).toEqual([count + 1, 0, 3, true]);
    }),
  );
});
