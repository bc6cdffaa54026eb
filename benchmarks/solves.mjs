// The figures of whole processes: against SciPy, as the work grows, and at start-up.
import { against, alternate, here, python, solve, subdiff, table } from "./measure.mjs";

const LINE = { file: "line.yaml", cells: 1024, steps: 8192, grading: 3 };
const GRADED = { file: "square.yaml", cells: 128, steps: 256, grading: 3 };
const UNIFORM = { file: "square.yaml", cells: 256, steps: 512, grading: 1 };

/** The names are those of scipy_baseline.py. A variant changes something that the baseline's cost does not depend on. */
const WORKLOADS = [
  {
    name: "long-1d",
    base: LINE,
    ratio: 10,
    megabytes: 150,
    variants: [{ scheme: "alikhanov" }, { scheme: "cq-bdf2", grading: 1 }],
  },
  {
    name: "graded-2d",
    base: GRADED,
    ratio: 5,
    megabytes: 200,
    variants: [{ scheme: "alikhanov" }, { file: "rough.yaml" }],
  },
  {
    name: "uniform-2d",
    base: UNIFORM,
    ratio: 3,
    megabytes: 350,
    variants: [{ scheme: "cq-bdf2" }, { file: "rough.yaml" }, { jobs: 1 }],
  },
];

const seconds = (run) => `${run.seconds.toFixed(2)} s`;
const megabytes = (run) => `${run.megabytes.toFixed(0)} MB`;

function baseline(name) {
  const run = python([here("scipy_baseline.py"), name]);
  return { ...run, error: JSON.parse(run.stdout).error };
}

export function workloads(rounds, withVariants) {
  const header = ["workload", "SciPy", "subdiff", "times faster", "peak memory", "error", "off SciPy's error by"];
  const row = table("Against SciPy", header);
  const others = WORKLOADS.flatMap(({ name, base, variants, ...target }) => {
    const changes = withVariants ? variants : [];
    const solves = [{}, ...changes].map((change) => () => solve({ ...base, ...change }));
    const [theirs, ours, ...rest] = alternate(rounds, [() => baseline(name), ...solves]);
    const ratio = (run) => theirs.seconds / run.seconds;
    const gap = Math.abs(ours.error / theirs.error - 1);
    row(
      name,
      seconds(theirs),
      seconds(ours),
      against(ratio(ours).toFixed(1), `≥ ${target.ratio}`, ratio(ours) >= target.ratio),
      against(megabytes(ours), `≤ ${target.megabytes}`, ours.megabytes <= target.megabytes),
      ours.error.toExponential(2),
      against(`${(100 * gap).toFixed(3)} %`, "≤ 2", gap <= 0.02),
    );
    return rest.map((run, k) => {
      const change = changes[k].scheme ?? changes[k].file ?? "one thread";
      return [name, change, seconds(run), ratio(run).toFixed(1), megabytes(run)];
    });
  });
  if (!withVariants) return;
  const other = table("Other schemes and coefficients", ["size", "with", "subdiff", "times faster", "peak memory"]);
  for (const cells of others) other(...cells);
}

export function scaling(rounds) {
  const row = table("Ten times the steps", ["solve", "steps", "time", "growth", "peak memory", "growth"]);
  const cases = [
    ["long-1d", LINE],
    ["long-1d, alikhanov", { ...LINE, scheme: "alikhanov" }],
    ["long-1d, cq-bdf2", { ...LINE, scheme: "cq-bdf2", grading: 1 }],
    ["graded-2d", GRADED],
  ];
  for (const [name, base] of cases) {
    const [few, many] = alternate(rounds, [() => solve(base), () => solve({ ...base, steps: 10 * base.steps })]);
    const [slower, larger] = [many.seconds / few.seconds, many.megabytes / few.megabytes];
    row(
      name,
      10 * base.steps,
      seconds(many),
      against(slower.toFixed(1), "≤ 13", slower <= 13),
      megabytes(many),
      against(larger.toFixed(2), "≤ 1.5", larger <= 1.5),
    );
  }
}

export function million() {
  const row = table("A million unknowns for 32 steps", ["mesh in time", "time", "peak memory"]);
  for (const grading of [1, 3]) {
    const run = solve({ file: "square.yaml", cells: 1001, steps: 32, grading });
    row(
      grading === 1 ? "uniform" : `grading ${grading}`,
      seconds(run),
      against(megabytes(run), "≤ 4000", run.megabytes <= 4000),
    );
  }
}

export function startUp(rounds) {
  const row = table("Start-up", ["command", "time"]);
  const [order, small] = alternate(3 * rounds, [
    () => subdiff("order", here("errors.csv"), "--expect", "2"),
    () => solve({ ...LINE, cells: 8, steps: 8 }),
  ]);
  row("`subdiff order`", against(seconds(order), "< 0.2", order.seconds < 0.2));
  row("`subdiff solve`, 8 cells and 8 steps", seconds(small));
}
