import { expect, test } from "vitest";
import { defineProblem } from "../problem/define.ts";
import { solveProblem } from "./solve.ts";

const solved = (keys, options) => solveProblem(defineProblem({ domain: [[0, 1]], time: 1, ...keys }), options);
const middle = ({ solution }) => solution.values[(solution.values.length - 1) / 2];
const cooling = { initial: 1, time: 0.5 };

test("by default, a rod that does not fit its boundary cools without ringing", () => {
  const { result } = solved(cooling);
  expect(result.warnings).toEqual([]);
  expect(result.state.min).toBe(0);
  expect(result.state.max / ((4 / Math.PI) * Math.exp(-(Math.PI ** 2) / 2))).toBeCloseTo(1, 2);
});

test("a scheme or a mesh that was asked for is kept, and its ringing is reported", () => {
  for (const options of [{ scheme: "crank-nicolson" }, { grading: 1 }]) {
    const { result } = solved(cooling, { ...options, steps: 64 });
    expect(result).toMatchObject({ settings: { grading: 1, steps: 64 }, warnings: [expect.stringMatching(/zigzag/)] });
  }
});

test("smooth data keep the uniform mesh and the default steps", () => {
  const { result } = solved({ initial: "sin(pi*x)", time: 0.5 });
  expect(result).toMatchObject({ settings: { grading: 1, steps: 128 }, warnings: [] });
});

test("default steps are doubled until they follow a wave, and given ones draw a warning", () => {
  const wave = { alpha: 2, time: 2, initial: "sin(pi*x)" };
  const seen = [];
  const run = solved(wave, { cells: 32, observe: (_u, _t, n) => seen.push(n) });
  expect(Math.abs(middle(run) - 1)).toBeLessThan(0.011);
  expect(seen).toHaveLength(run.result.settings.steps + 1);
  expect(solved(wave, { cells: 32, steps: 128 }).result.warnings).toEqual([expect.stringMatching(/64 to 128 steps/)]);
});

test("growth that outruns the steps is reported, though two meshes agree", () => {
  const warnings = (reaction) =>
    solved({ alpha: 0.2, initial: 1, boundary: "neumann", reaction }, { cells: 4 }).result.warnings;
  expect(warnings(-4)).toEqual([expect.stringMatching(/grow faster/)]);
  expect([...warnings(-1), ...warnings(4)]).toEqual([]);
  // This final state does not show the growing mode.
  expect(solved({ alpha: 0.5, source: 1, reaction: -40 }).result.warnings.join()).toMatch(/grow faster/);
});
