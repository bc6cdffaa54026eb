import type { SolveResult } from "../../solution/solve.ts";
import { formatTable } from "../layout.ts";
import { paint } from "../output.ts";

const short = (value: number, digits = 4): string => String(Number(value.toPrecision(digits)));

function settingRows({ settings, defaults, nodes }: SolveResult): string[][] {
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
  return Object.entries(values).map(([key, value]) => [
    key,
    value,
    defaults.includes(key) ? paint("dim", remark(key)) : "",
  ]);
}

export function renderSolve(result: SolveResult, out: string | undefined): string {
  const { problem, time, expected, state, error } = result;
  const order = `${expected.sharp ? "" : "at least "}${short(expected.max, 3)}`;
  const findings = [
    ["u", `from ${short(state.min, 6)} to ${short(state.max, 6)}, with integral ${short(state.integral, 6)}`],
    [
      "error",
      error
        ? `${error.l2.toExponential(3)} in L2, ${error.max.toExponential(3)} at the worst node`
        : "unknown without an exact solution; `subdiff converge` compares levels",
    ],
    ["order", `${order} in time over all steps and ${short(expected.final, 3)} at the end, in theory`],
  ];
  return [
    paint("bold", `${problem}, solved to t = ${short(time, 6)}`),
    formatTable(settingRows(result), "lll", "  "),
    "",
    formatTable(findings, "ll", "  "),
    "",
    out === undefined ? "Add --out u.csv or --out u.vtu to keep the solution." : `Wrote ${out}.`,
  ].join("\n");
}
