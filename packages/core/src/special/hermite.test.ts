import { expect, test } from "vitest";
import { hermiteFunctions, hermiteGrid } from "./hermite.ts";

test("the functions are orthonormal on their grid, also where the Gaussian underflows", () => {
  for (const count of [1, 2, 7, 900]) {
    const { nodes, weights } = hermiteGrid(count);
    const table = Array.from(nodes, (x) => hermiteFunctions(count - 1, x));
    const degrees = [0, count >> 1, count - 1];
    for (const l of degrees) {
      for (const m of degrees) {
        expect(table.reduce((sum, h, j) => sum + weights[j] * h[l] * h[m], 0)).toBeCloseTo(l === m ? 1 : 0, 10);
      }
    }
  }
});

test("the third function has its closed form", () => {
  const x = 0.7;
  const exact = ((2 * x ** 3 - 3 * x) * Math.exp((-x * x) / 2)) / Math.sqrt(3 * Math.sqrt(Math.PI));
  expect(hermiteFunctions(3, x)[3]).toBeCloseTo(exact, 14);
});
