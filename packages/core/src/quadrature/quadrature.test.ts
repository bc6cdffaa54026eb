import fc from "fast-check";
import { expect, test } from "vitest";
import { simplexRule, tensorRule } from "./cells.ts";
import { gaussJacobi, gaussLegendre } from "./gauss.ts";

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const moment = ({ points, weights }, powers) =>
  weights.reduce((sum, w, q) => sum + powers.reduce((term, p, a) => term * points[q * powers.length + a] ** p, w), 0);
const exponents = (dimension, degree) =>
  dimension === 0
    ? [[]]
    : Array.from({ length: degree + 1 }, (_, p) => exponents(dimension - 1, degree - p).map((r) => [p, ...r])).flat();

test("Gauss-Jacobi integrates x^(b+k) up to k = 2n - 1", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 40 }), fc.double({ min: -0.99, max: 3, noNaN: true }), (count, b) => {
      const rule = gaussJacobi(count, 0, b, 0, 1);
      for (const k of [0, 1, 2 * count - 1]) expect(moment(rule, [k]) * (b + k + 1)).toBeCloseTo(1, 10);
    }),
  );
});

test("Gauss-Jacobi with both exponents -1/2 is Gauss-Chebyshev", () => {
  const { points, weights } = gaussJacobi(5, -0.5, -0.5);
  points.forEach((x, k) => {
    expect(x).toBeCloseTo(-Math.cos(((k + 0.5) * Math.PI) / 5), 14);
    expect(weights[k]).toBeCloseTo(Math.PI / 5, 14);
  });
});

test.each([1, 2, 3])("cell rules in dimension %i are exact to their degree", (dimension) => {
  for (let degree = 0; degree <= 8; degree++) {
    const [simplex, box] = [simplexRule(dimension, degree), tensorRule(dimension, degree)];
    for (const powers of exponents(dimension, degree)) {
      const total = powers.reduce((a, b) => a + b);
      const exact = powers.reduce((product, p) => product * factorial(p), 1) / factorial(total + dimension);
      expect(moment(simplex, powers) / exact).toBeCloseTo(1, 13);
      expect(powers.reduce((product, p) => product * (p + 1), moment(box, powers))).toBeCloseTo(1, 13);
    }
  }
});

test("rules that do not exist are refused", () => {
  expect(() => gaussLegendre(0)).toThrow(/at least 1/);
  expect(() => gaussJacobi(3, -1, 0)).toThrow(/above -1/);
  expect(() => simplexRule(2, 2.5)).toThrow(/whole number/);
});
