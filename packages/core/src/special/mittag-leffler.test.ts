import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { erfcx, gamma, mittagLeffler } from "./index.ts";

function misses(name) {
  const lines = readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8")
    .trim()
    .split("\n");
  expect(lines.length).toBeGreaterThan(300);
  return lines.slice(1).filter((line) => {
    const [alpha, beta, z, value, zDerivative = 0] = line.split(",").map(Number);
    const computed = mittagLeffler(alpha, beta, z);
    const allowed = Math.max(1e-11 * Math.abs(value), 1e-14 * Math.abs(zDerivative), 1e-320);
    return !(computed === value || Math.abs(computed - value) <= allowed);
  });
}

test("meets the multiprecision table to 1e-11", () => {
  expect(misses("mittag-leffler.csv")).toEqual([]);
});

// From mpmath at 45 digits or more: the power series, the asymptotic series, or for α < 0.1 Talbot inversion.
test("keeps its accuracy for α next to 0, 1 and 2, for β from −40 to 150, and at its zeros", () => {
  expect(misses("mittag-leffler-hard.csv")).toEqual([]);
});

test("reduces to elementary functions", () => {
  fc.assert(
    fc.property(fc.double({ min: 1e-3, max: 600, noNaN: true }), (x) => {
      expect(mittagLeffler(0.5, 1, -x) / erfcx(x)).toBeCloseTo(1, 11);
      expect((mittagLeffler(1, 2, -x) * -x) / Math.expm1(-x)).toBeCloseTo(1, 11);
      expect(mittagLeffler(2, 1, -x * x)).toBeCloseTo(Math.cos(x), 11);
      expect((mittagLeffler(2, 2, x * x) * x) / Math.sinh(x)).toBeCloseTo(1, 11);
    }),
  );
  expect(mittagLeffler(0.3, 2.5, 0)).toBe(1 / gamma(2.5));
});

test("overflows to Infinity and is never NaN", () => {
  expect(mittagLeffler(0.5, 1, 30)).toBe(Number.POSITIVE_INFINITY);
  expect(mittagLeffler(0.001, 1, 1e10)).toBe(Number.POSITIVE_INFINITY);
  expect(mittagLeffler(0.5, 1, Number.NEGATIVE_INFINITY)).toBe(0);
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const even = (min, max) => fc.integer({ min: min * 1000, max: max * 1000 }).map((k) => k / 1000);
  const alpha = fc.oneof(between(Number.MIN_VALUE, 2), even(0.001, 2), fc.constantFrom(1, 2));
  const beta = fc.oneof(between(-100, 1e308), even(-100, 300), fc.integer({ min: -100, max: 5 }));
  const z = fc.oneof(between(-1e308, 1e308), even(-50, 50), fc.constantFrom(1, -1));
  fc.assert(
    fc.property(alpha, beta, z, (a, b, x) => !Number.isNaN(mittagLeffler(a, b, x))),
    { numRuns: 20_000 },
  );
});

test("names an argument that is out of range", () => {
  expect(() => mittagLeffler(2.5, 1, 1)).toThrow("0 < alpha ≤ 2");
  expect(() => mittagLeffler(0.5, 1, Number.NaN)).toThrow("a real z");
});
