import { expect, test } from "vitest";
import { steady } from "../field.ts";
import { solve } from "./solve.ts";

// L1 is exact on what is linear in t, and P1 on what is linear in space. At this size the march runs on the sparse
// factor, its reuse, the product by diagonals and the fast memory sum, so any error is theirs.
const exact = (x, y, t) => t * (1 + x + 2 * y);
const side = [0, 1];

test.each([
  ["a uniform mesh", 1, 0],
  ["a graded mesh", 3, 0],
  ["a graded mesh with advection", 3, 40],
])("the fast paths together reproduce a linear solution on %s", (_, grading, drift) => {
  const problem = {
    domain: [side, side],
    time: 1,
    alpha: 0.5,
    diffusion: steady((x) => 1 + x),
    advection: drift ? [drift, 0] : undefined,
    source: {
      terms: [
        { time: (t) => 2 * Math.sqrt(t / Math.PI), space: (x, y) => exact(x, y, 1) },
        { time: (t) => (drift - 1) * t },
      ],
    },
    boundary: { all: { kind: "dirichlet", value: (x, y, _z, t) => exact(x, y, t) } },
  };
  const { nodes, values } = solve(problem, { scheme: "l1", cells: [40, 36], steps: 300, grading });
  const errors = values.map((value, i) => Math.abs(value - exact(nodes[2 * i], nodes[2 * i + 1], 1)));
  expect(Math.max(...errors)).toBeLessThan(1e-12);
});
