import { expect, test } from "vitest";
import { spectralRule } from "./lanczos.ts";
import { dot } from "./vector.ts";

const spectrum = Float64Array.of(1, 2, 3, 5, 8, 13);
const masses = Float64Array.of(2, 1, 4, 3, 1, 2);
const apply = (x) => x.map((value, i) => value * spectrum[i]);
const metric = (x) => x.map((value, i) => value * masses[i]);

test("three nodes give the moments up to degree 5", () => {
  const start = Float64Array.of(1, -2, 1, 3, 1, -1);
  const rule = spectralRule(apply, metric, start, 3);
  for (let degree = 0, image = start; degree <= 5; degree++, image = apply(image)) {
    const moment = rule.reduce((sum, { eigenvalue, weight }) => sum + weight * eigenvalue ** degree, 0);
    expect(moment / dot(image, metric(start))).toBeCloseTo(1, 12);
  }
});

test("the rule stops at the eigenvalues that the start holds", () => {
  expect(spectralRule(apply, metric, Float64Array.of(0, 1, 0, 2, 0, 0), 5)).toEqual([
    { eigenvalue: expect.closeTo(2, 12), weight: expect.closeTo(1, 12) },
    { eigenvalue: expect.closeTo(5, 12), weight: expect.closeTo(12, 12) },
  ]);
  expect(spectralRule(apply, metric, new Float64Array(6), 5)).toEqual([]);
});
