import { defineProblem, solveProblem } from "subdiff/bench";
import { describe, expect, test } from "vitest";
import { CASES, contest } from "../benchmarks/adaptive.mjs";
import { folderWith, subdiff } from "./command.ts";
import { KNOWN, trueError } from "./known-solutions.ts";

/** A clock that stands still leaves only the estimates of cost to end a search, so no result hangs on the machine. */
const solved = (keys, options) => solveProblem(defineProblem(keys), { clock: () => 0, budget: 10, ...options });
const QUICK = ["a singular start", "Allen-Cahn", "a switch", "a step in the start"];
const SLOW = ["an oscillator", "Riesz", "torsion", "a steady peak"];

for (const accuracy of [1e-3, 1e-6]) {
  for (const [name, known] of Object.entries(KNOWN)) {
    const tags = accuracy === 1e-3 ? (QUICK.includes(name) ? [] : ["long"]) : SLOW.includes(name) ? ["full"] : ["long"];
    test(`${name} is solved to ${accuracy}, or is said not to be`, { tags }, () => {
      const found = solved(known.keys, { accuracy });
      if (accuracy === 1e-3 || !SLOW.includes(name)) expect(found.result.accuracy.reached).toBe(true);
      if (found.result.accuracy.reached) expect(trueError(known, found)).toBeLessThan(accuracy);
      else expect(found.result.accuracy.reason).toMatch(/budget/);
    });
  }
}

test("a wrong `exact` steers nothing", () => {
  const loaded = defineProblem(KNOWN["a diffusion of time"].keys);
  const other = defineProblem({ ...KNOWN["a diffusion of time"].keys, exact: "t^3*x" });
  const [own, misled] = [loaded, { ...loaded, exact: other.exact, exactSolutions: other.exactSolutions }].map(
    (each) => solveProblem(each, { accuracy: 1e-4 }).result,
  );
  expect(misled.accuracy).toEqual(own.accuracy);
  expect(misled.error.max).toBeGreaterThan(0.1);
});

test("what is given is kept, and is named if it is in the way", () => {
  const { keys } = KNOWN["a singular start"];
  const { result } = solved(keys, { accuracy: 1e-3, scheme: "l1", space: "fd" });
  expect(result).toMatchObject({ settings: { scheme: "l1", space: "fd" }, accuracy: { reached: true } });
  const short = solved(keys, { accuracy: 1e-6, scheme: "l1", steps: 16 }).result;
  expect(short).toMatchObject({
    settings: { steps: 16 },
    accuracy: { reached: false, reason: expect.stringMatching(/steps that were given/) },
  });
  expect(short.accuracy.estimate / (short.error.max / 2)).toBeGreaterThan(0.9);
});

test.for([
  ["by the contour method", { source: "1" }],
  ["by steps", { source: "x < 0.4", nonlinear: "-u^3" }],
])("a solid that the budget cannot pay for is left at once, %s", { tags: ["long"] }, ([, keys]) => {
  const cube = { domain: Array(3).fill([0, 1]), time: 0.1, alpha: 0.5, ...keys };
  const { result } = solved(cube, { accuracy: 1e-8, budget: 1 });
  expect(result.accuracy).toMatchObject({
    reached: false,
    reason: expect.stringMatching(/^More \w+ would take longer/),
  });
  expect(result.nodes).toBeLessThan(5000);
});

test.for([{}, { scheme: "l1" }])("a run that outlasts the budget is ended, with %j", (method) => {
  let seconds = 0;
  // The clock is read a few times between runs, and dozens of times within one.
  const { result } = solved(KNOWN["a square"].keys, { ...method, accuracy: 1e-9, budget: 20, clock: () => seconds++ });
  expect(result.accuracy).toMatchObject({ reached: false, reason: expect.stringMatching(/budget/) });
  expect(seconds).toBeLessThan(method.scheme ? 200 : 500);
});

test("cells that were given are not blamed where the budget allows no finer run", () => {
  const { result } = solved(KNOWN["a square"].keys, { accuracy: 1e-2, space: "p1", cells: 32, budget: 1e-3 });
  expect(result.accuracy).toMatchObject({ reached: false, reason: expect.stringMatching(/^A finer run/) });
});

describe("the command", { tags: ["long"] }, () => {
  const folder = () =>
    folderWith({
      "switch.yaml": "domain: [[0, 1]]\ntime: 1\nalpha: 0.5\nsource: (t > 0.37)*sin(pi*x)\nnonlinear: -u^3\n",
      "chaos.yaml":
        "time: 200\nequation:\n  a: a_t = 10*(b - a)\n  b: b_t = a*(28 - c) - b\n  c: c_t = a*b - 8*c/3\ninitial: { a: 1, b: 1, c: 1 }\n",
    });

  test("prints options that repeat its result", () => {
    const here = folder();
    const flags = subdiff(["solve", "switch.yaml", "--accuracy", "1e-4"], here).stdout.match(/to repeat +(.*)/)[1];
    expect(flags).toContain("--time-mesh adaptive:");
    const [first, again] = [["--accuracy", "1e-4"], flags.split(" ")].map((more) =>
      subdiff(["solve", "switch.yaml", ...more, "--json"], here).json(),
    );
    expect(again.state).toEqual(first.state);
    expect(again.figures.at(-1).yLabel).toBe("step length");
  });

  test("says that a chaotic orbit cannot be followed, and exits with 3", () => {
    const { status, stdout } = subdiff(["solve", "chaos.yaml", "--accuracy", "1e-3", "--budget", "2"], folder());
    expect([status, stdout]).toEqual([3, expect.stringMatching(/is not reached.*chaotic/)]);
  });

  test("refines adaptive steps in a ladder", () => {
    const { rows } = subdiff(
      ["converge", "switch.yaml", "--time-mesh", "adaptive:1e-2", "--cells", "8", "--json"],
      folder(),
    ).json();
    expect(rows.at(-1).error).toBeLessThan(rows[0].error / 8);
  });
});

test.for(Object.keys(CASES).slice(0, 2))(
  "on %s, no graded mesh with ten times the adaptive steps is as accurate",
  { tags: ["long"] },
  (name) => {
    const { steps, gradingFor } = contest(CASES[name]);
    expect(gradingFor(10 * steps)).toBeUndefined();
  },
);
