import { multiply } from "subdiff/core";
import { expect, it } from "vitest";
import { steady } from "../field.ts";
import { solve, solveOn } from "../march/index.ts";
import { rt0 } from "./mixed.ts";

// u = (1 + t)·exp(s) with s = x − y/2 + z, in one to three dimensions, with every kind of side.
const SLOPES = [1, -0.5, 1];
const exact = (x, y, z, t) => (1 + t) * Math.exp(x - y / 2 + z);
const times = (factor) => (x, y, z, t) => factor * exact(x, y, z, t);

function problemIn(dimension) {
  const laplacian = SLOPES.slice(0, dimension).reduce((sum, slope) => sum + slope ** 2, 0);
  return {
    domain: [
      [0, 1],
      [-1, 0.5],
      [0, 0.5],
    ].slice(0, dimension),
    time: 1,
    diffusion: 2,
    advection: [3, 0, 0].slice(0, dimension),
    reaction: steady((x) => x),
    source: (x, y, z, t) => (1 / (1 + t) - 2 * laplacian + 3 + x) * exact(x, y, z, t),
    initial: (x, y, z) => exact(x, y, z, 0),
    boundary: {
      all: { kind: "dirichlet", value: exact },
      right: { kind: "robin", transfer: 1, value: times(3) },
      ...(dimension > 1 && { top: { kind: "neumann", value: times(-1) } }),
    },
  };
}

it.each([1, 2, 3])("has order 2 for the state, its samples and the flux in %i dimensions", (dimension) => {
  const problem = problemIn(dimension);
  const point = (x) => [x, -0.25, 0.25].map((value, k) => (k < dimension ? value : 0));
  const [coarse, fine] = [6, 12].map((cells) => {
    const space = rt0.discretise(problem, [cells]);
    const { values } = solveOn(space, problem, { scheme: "backward-euler", steps: 2 });
    const read = (sampler, x) => multiply(sampler(Float64Array.from(point(x).slice(0, dimension))), values)[0];
    return [
      space.errorMeter(exact)(values, 1),
      read(space.sampler, 0.5) - exact(...point(0.5), 1),
      read(space.fluxSampler, 0) + 2 * exact(...point(0), 1),
      read(space.fluxSampler, 1) - 2 * exact(...point(1), 1),
    ];
  });
  for (const [k, error] of fine.entries()) expect(Math.abs(coarse[k] / error), `quantity ${k}`).toBeGreaterThan(3.5);
});

it("works with a scheme that is imposed within the step", () => {
  const problem = problemIn(2);
  const space = rt0.discretise(problem, [12, 16]);
  const { values } = solveOn(space, problem, { scheme: "crank-nicolson", steps: 16 });
  expect(space.errorMeter(exact)(values, 1)).toBeLessThan(0.01);
});

it("refuses what it cannot do", () => {
  const problem = problemIn(2);
  const space = rt0.discretise(problem, [4]);
  expect(() => space.fluxSampler(Float64Array.of(0.5, 0))).toThrow(/not on the boundary/);
  expect(() => space.fluxSampler(Float64Array.of(0, -1))).toThrow(/two sides/);
  expect(() => space.sampler(Float64Array.of(2, 0))).toThrow(/outside/);
  expect(() =>
    rt0.discretise(
      {
        ...problem,
        diffusion: {
          matrix: [
            [2, 1],
            [1, 2],
          ],
        },
      },
      [4],
    ),
  ).toThrow(/diagonal/);
  expect(() => solve(problem, { space: rt0, cells: 4, scheme: "forward-euler" })).toThrow(/implicit/);
});
