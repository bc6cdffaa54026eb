import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { COMMAND, folderWith, ROOT, subdiff } from "./command.ts";
import { USER_ENV } from "./consumer.ts";
import { readPage } from "./manual.ts";
import { repositoryWith } from "./repository.ts";

// A Python repository with no package.json. These tests rest on counts, memory and errors, and never on a time.

const DECAY = "equation: caputo(u, alpha) = -u + f\ntime: 1\nalpha: 0.5\nexact: 1 + t^2\n";

/** L1 for that equation. It makes every `twice`-th step twice. */
const solver = ({ twice = 1e9 } = {}) => `from math import gamma

orders = {"time": "2 - alpha"}

def solve(problem, cells, times):
    a, tau = problem.alpha, times[1]
    w = [((k + 1) ** (1 - a) - k ** (1 - a)) / (gamma(2 - a) * tau**a) for k in range(len(times))]
    u = [problem.initial()]
    for n in range(1, len(times)):
        for again in range(1 + (n % ${twice} == 0)):
            past = sum(w[n - j] * (u[j] - u[j - 1]) for j in range(1, n))
            new = (problem.source(times[n]) + w[0] * u[-1] - past) / (w[0] + 1)
        u.append(new)
    return {"u": u[-1]}
`;
const FILES = { "mine.py": solver(), "rod.yaml": DECAY };
const MINE = ["--solver", "mine.py", "--problem", "rod.yaml"];

/** Runs a script as a runner does, with subdiff installed outside the repository. */
function runScript(script: string, cwd: string, env = {}) {
  const bin = join(folderWith(), "bin");
  mkdirSync(bin);
  symlinkSync(COMMAND, join(bin, "subdiff"));
  const PATH = bin + delimiter + process.env.PATH;
  const { status, stdout, stderr } = spawnSync("bash", ["-e", "-c", script], {
    cwd,
    env: { ...USER_ENV, PATH, ...env },
    encoding: "utf8",
  });
  return { status, output: stdout + stderr };
}

test("a solver file is timed on a grid, with its true error and its memory", { tags: ["python", "long"] }, () => {
  const folder = folderWith(FILES);
  const { status, json } = subdiff(
    ["bench", ...MINE, "--set", "steps=64,128", "--no-curves", "--save", "--json"],
    folder,
  );
  const [coarse, fine] = json().cases;
  expect([status, coarse.name, fine.name]).toEqual([
    0,
    "mine.py on rod.yaml [steps=64]",
    "mine.py on rod.yaml [steps=128]",
  ]);
  expect(Math.log2(coarse.error / fine.error)).toBeCloseTo(1.5, 1);
  const [{ points }] = subdiff(["bench", "history", "--json"], folder).json().machines[0].trends;
  expect(points[0].memory).toBe(coarse.memory);
  if (process.platform !== "win32") expect(coarse.memory).toBeGreaterThan(1e6);
});

test("a branch that is only behind passes against the merge base, and is told so against the tip", {
  tags: ["long"],
}, () => {
  const { folder, git, write, commit } = repositoryWith({ "job.sh": "echo seconds: 0.8" });
  git("branch", "-M", "main");
  git("branch", "side");
  write({ "job.sh": "echo seconds: 0.5" });
  commit();
  git("checkout", "--quiet", "side");
  const against = (ref) => subdiff(["bench", "--against", ref, "--exec", "sh job.sh", "--rounds", "5"], folder);
  expect(against("main...")).toMatchObject({ status: 0, stdout: expect.not.stringContaining("ahead") });
  expect(against("main").stdout).toMatch(/main is ahead of the work tree by 1 commit.*--against\s+main\.\.\./s);
});

test.skipIf(process.platform === "win32")(
  "more memory fails only under its threshold",
  { tags: ["python", "long"] },
  () => {
    const { folder, write } = repositoryWith({ "job.py": 'print("seconds: 1")' });
    write({ "job.py": 'ballast = b"x" * 50_000_000\nprint("seconds: 1")' });
    const args = ["bench", "--against", "HEAD", "--exec", "python3 job.py", "--rounds", "5", "--json"];
    const { status, json } = subdiff([...args, "--memory-threshold", "20"], folder);
    const [{ change, moreMemory, base, head }] = json().cases;
    expect([status, change, moreMemory]).toEqual([1, "same", true]);
    expect((head.memory - base.memory) / 5e7).toBeCloseTo(1, 0);
    expect(subdiff(args, folder).status).toBe(0);
  },
);

test("without Valgrind, counting says what to install", () => {
  const args = [COMMAND, "bench", "--exec", "a", "--measure", "instructions"];
  const { status, stderr } = spawnSync(process.execPath, args, {
    env: { ...process.env, PATH: folderWith() },
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/valgrind\s+was\s+not\s+found/)]);
});

test("timing a solver file leaves no temporary file behind", { tags: ["python", "long"] }, () => {
  const TMPDIR = folderWith();
  const script = `subdiff bench ${MINE.join(" ")} --set steps=16 --no-curves`;
  expect(runScript(script, folderWith(FILES), { TMPDIR }).status).toBe(0);
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test("check holds a solver to the memory that it declares", { tags: ["numpy", "long"] }, () => {
  const example = (name) => readFileSync(join(ROOT, "examples", "solvers", name), "utf8");
  const claim = '\ncost = {"memory": {"steps": 0}}\n';
  const statusOf = (name, problem) => {
    const folder = folderWith({ [name]: example(name) + claim, [problem]: example(problem) });
    const { checks } = subdiff(["check", name, "--problem", problem, "--no-compare", "--json"], folder).json();
    return checks.find(({ id }) => id === "cost-memory-steps").status;
  };
  expect([statusOf("fast_l1.py", "layers.yaml"), statusOf("l1.py", "rod.yaml")]).toEqual(["passed", "failed"]);
});

test("a workflow finds the solver, invents no source, and overwrites nothing", () => {
  const { folder } = repositoryWith({ ...FILES, "plot.py": "def solve(a, b, c): pass", "other.yaml": "a: 1" });
  const { file, solvers, next } = subdiff(["new", "workflow", "--json"], folder).json();
  expect([solvers, next]).toEqual([
    [{ solver: "mine.py", problem: "rod.yaml" }],
    expect.stringContaining("SUBDIFF_PACKAGE"),
  ]);
  expect(parse(readFileSync(join(folder, file), "utf8")).env.SUBDIFF_PACKAGE).toContain("vars.SUBDIFF_PACKAGE");
  expect(subdiff(["new", "workflow"], folder).status).toBe(2);
});

test("the workflow's commands pass a harmless change, and fail 5 % more work", {
  tags: ["python", "valgrind", "full"],
}, () => {
  const { folder, git, write, commit } = repositoryWith(FILES);
  git("branch", "target");
  const { file } = subdiff(["new", "workflow", "--from", "./subdiff.tgz", "--json"], folder).json();
  const { steps } = parse(readFileSync(join(folder, file), "utf8")).jobs.subdiff;
  // The steps that install need the network.
  const commands = steps.filter(({ name, run }) => run && !name.startsWith("Install"));
  const env = { BASE: "target", GITHUB_STEP_SUMMARY: join(folderWith(), "summary.md") };
  const statuses = () => commands.map(({ run }) => runScript(run, folder, env).status);
  write({ "mine.py": `# L1.\n${solver()}` });
  commit();
  expect(statuses()).toEqual([0, 0]);
  write({ "mine.py": solver({ twice: 20 }) });
  commit();
  expect(statuses()).toEqual([0, 1]);
  expect(readFileSync(env.GITHUB_STEP_SUMMARY, "utf8")).toMatch(/No regression.*Instructions rose/s);
});

test("the manual's bisection finds a planted commit, past a broken one", {
  tags: ["python", "valgrind", "full"],
}, () => {
  const { folder, git, write, commit } = repositoryWith(FILES);
  git("tag", "v1");
  const texts = [solver(), "def solve(", solver(), solver({ twice: 20 }), solver({ twice: 20 })];
  const commits = texts.map((text, k) => {
    write({ "mine.py": `${text}\n# ${k}\n` });
    commit();
    return git("rev-parse", "HEAD").trim();
  });
  const { code } = readPage("docs/how-to/tracking.md").blocks.find(({ code }) => code.includes("git bisect run"));
  expect(runScript(code, folder).output).toContain(`${commits[3]} is the first bad commit`);
});
