import { discretise } from "subdiff/schemes";
import { expect, test } from "vitest";
import { estimatedSeconds } from "./cost.ts";

test("quadratic elements in a solid cost what multigrid does, though their rows are long", () => {
  const cells = [12, 12, 12];
  const space = discretise({ domain: Array(3).fill([0, 1]), time: 1 }, { space: "p2", cells });
  const run = { space, resolution: { cells, steps: 1, grading: 1 }, solution: {} };
  expect(estimatedSeconds(run, false)).toBeCloseTo(3e-6 * 25 ** 3, 6);
});
