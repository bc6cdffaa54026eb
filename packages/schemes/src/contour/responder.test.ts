import { normMax } from "subdiff/core";
import { expect, test } from "vitest";
import { discretise } from "../form/discretise.ts";
import { hyperbola, raised } from "./hyperbola.ts";
import { krylovResponder, suitsKrylov } from "./krylov-responder.ts";
import { nodalResponder } from "./responder.ts";

const square = {
  domain: [
    [0, 1],
    [0, 2],
  ],
  time: 1,
  diffusion: (x, y) => 1 + x * y,
};
const steady = (space) => ({ terms: [{ space }] });
const plane = { ...square, diffusion: steady(square.diffusion) };

function excitationOf({ mass, size }) {
  const rough = (seed) => new Float64Array(size).map((_, i) => Math.sin(seed * i * i));
  return { masses: [mass], starts: [rough(1), rough(2)], data: [rough(3), new Float64Array(size), rough(3)] };
}

test.for([
  ["values on the sides", plane, 10, 0.5],
  ["fluxes on the sides", { ...plane, boundary: { all: { kind: "neumann", value: 0 } } }, 8, 1],
  ["advection", { ...plane, advection: [5, -3] }, 12, 0.9],
  ["three dimensions", { ...plane, domain: [...plane.domain, [0, 1]] }, 5, 0.3],
  ["one free node", plane, 2, 0.5],
])("one Krylov space answers as a factor at each node does, with %s", ([, problem, cells, alpha]) => {
  const space = discretise(problem, { space: "chebyshev", cells });
  const excitation = excitationOf(space);
  expect(suitsKrylov(space, excitation)).toBe(true);
  const responders = [nodalResponder(space, excitation), krylovResponder(space, excitation, 100 ** alpha)];
  for (const { z } of [1, 1 / 256].flatMap((age) => hyperbola(age, Math.PI)).filter((_, k) => k % 5 === 0)) {
    const symbols = [{ shift: raised(z, alpha), ofStarts: [raised(z, alpha - 1), [0.5, -1]] }];
    const [wanted, found] = responders.map(({ respond, state }) =>
      respond(symbols).flatMap((answer) =>
        [0, 1]
          .map((part) => state(answer.filter((_, k) => k % 2 === part)))
          .map((u) => Float64Array.from(space.free, (i) => u[i])),
      ),
    );
    const size = Math.max(...wanted.map(normMax));
    for (const [m, u] of wanted.entries())
      expect(normMax(u.map((value, i) => value - found[m][i]))).toBeLessThan(1e-11 * size);
  }
});

test.for(["p1", "p2", "fd", "compact"])("the sparse factors of %s are kept", (name) => {
  const space = discretise({ ...square, diffusion: 1 }, { space: name, cells: 16 });
  expect(suitsKrylov(space, excitationOf(space))).toBe(false);
});
