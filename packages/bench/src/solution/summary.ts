import type { SolveResult } from "./solve.ts";

/** The words that the terminal and the report share. */

const short = (value: number, digits = 4): string => String(Number(value.toPrecision(digits)));

export function solveSettings({
  settings,
  defaults,
  nodes,
}: SolveResult): [name: string, value: string, remark: string][] {
  const { scheme, space, cells, steps, grading = 1, ...treatments } = settings;
  const values = {
    scheme,
    space,
    cells: `${cells.join("x")} (${nodes} nodes)`,
    steps: String(steps),
    grading: grading === 1 ? "1 (uniform)" : short(grading),
    ...treatments,
  };
  const remark = (key: string): string =>
    key === "grading" && grading !== 1 ? "default, optimal for this solution" : "default";
  return Object.entries(values).map(([key, value]) => [key, value, defaults.includes(key) ? remark(key) : ""]);
}

export function solveFindings({ expected, state, error }: SolveResult): [name: string, value: string][] {
  const order = `${expected.sharp ? "" : "at least "}${short(expected.max, 3)}`;
  return [
    ["u", `from ${short(state.min, 6)} to ${short(state.max, 6)}, with integral ${short(state.integral, 6)}`],
    [
      "error",
      error
        ? `${error.l2.toExponential(3)} in L2, ${error.max.toExponential(3)} at the worst node`
        : "unknown without an exact solution; `subdiff converge` compares levels",
    ],
    ["order", `${order} in time over all steps and ${short(expected.final, 3)} at the end, in theory`],
  ];
}

export function solveHeadline({ problem, time }: SolveResult): string {
  return `${problem}, solved to t = ${short(time, 6)}`;
}
