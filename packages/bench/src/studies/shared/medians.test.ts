import { median } from "subdiff/core";
import { expect, test } from "vitest";
import { medianBand, slopeBand } from "./medians.ts";
import { overSeeds } from "./noise.ts";

test("a band holds the median of a second sample, and not that of a shifted one", () => {
  const held = (shift) =>
    overSeeds(200, (random) => {
      const sample = () => Array.from({ length: 100 }, () => random.normal());
      const [[low, , high], other] = [medianBand(sample()), median(sample()) + shift];
      return other >= low && other <= high;
    }).filter(Boolean).length;
  expect(held(0)).toBeGreaterThanOrEqual(198);
  expect(held(1.5)).toBe(0);
});

test("too few draws give no band", () => {
  expect(() => medianBand(Array.from({ length: 24 }, (_, k) => k))).toThrow("too few");
});

test("the band of a slope pairs the low end of one level with the high end of the other", () => {
  const band = slopeBand(
    [1, 0.1],
    [
      [1, 10, 100],
      [0.1, 0.1, 1],
    ],
  );
  for (const [k, slope] of [0, 2, 3].entries()) expect(band[k]).toBeCloseTo(slope, 12);
});
