import { InputError } from "subdiff/core";
import {
  type Connectivity,
  defaultSpace,
  degreeOf,
  type ExpectedOrder,
  equationsOf,
  expectedOrder,
  findScheme,
  isRefinable,
  type MarchSettings,
  optimalGrading,
  ownSteps,
  type Problem,
  type Reduction,
  type SolveOptions,
  type SteadyReport,
  solveOn,
} from "subdiff/schemes";
import type { Figure } from "../../data/figure.ts";
import { significant } from "../../data/wording.ts";
import { smoothnessOf, withRoughStart } from "../../problem/analysis/smoothness.ts";
import { lookout } from "../../problem/analysis/unseen.ts";
import { modelOf } from "../../problem/file/define.ts";
import type { ExactSolution, LoadedProblem } from "../../problem/loaded.ts";
import type { PropertyFinding } from "../../problem/quantity/finding.ts";
import { equationTex } from "../../problem/typeset.ts";
import { conditionLines } from "../../problem/understood.ts";
import { defaultSizes } from "../../runs/default-sizes.ts";
import { exactSolutionsOf } from "../../runs/exact.ts";
import type { Resolution } from "../../runs/resolution.ts";
import { createRuns, isExactInTime } from "../../runs/runs.ts";
import { checkSize } from "../../runs/size.ts";
import { withAdaptedMesh } from "../../runs/time-mesh.ts";
import { type AccuracyReport, reachAccuracy } from "./accuracy/reach.ts";
import type { NamedSolution } from "./formats.ts";
import { evidenceOfRun, propertiesIn, ratioWarnings } from "./properties.ts";
import { resolve, type Task } from "./resolve.ts";
import { orderInSpace, steadyWarnings } from "./steady.ts";
import { stepsFigure } from "./trajectory-figures.ts";
import { keptLevels } from "./trial.ts";
import { type UnknownResult, unknownsOf } from "./unknowns.ts";

const CONTOUR_LEVELS = 128;

export interface SolveProblemOptions extends Omit<SolveOptions, "times" | "accuracy"> {
  /** A number asks for the greatest error at the final time to be below that share of the greatest |u|. */
  readonly accuracy?: number | SolveOptions["accuracy"];
  /** About how many seconds the search for that accuracy may take. The default is 60. */
  readonly budget?: number;
  /** Tells the seconds for that budget. The default is the wall clock. */
  clock?(): number;
  readonly onProgress?: (done: number, total: number) => void;
}

export interface SolveResult {
  readonly version: 1;
  readonly kind: "solve";
  /** The file's name. */
  readonly problem: string;
  /** The equation as it was understood, in TeX. */
  readonly equation?: string;
  /** The final time, at which the rest is measured. */
  readonly time: number;
  readonly settings: MarchSettings & { readonly space: string; readonly cells: readonly number[] };
  /** The settings that were not asked for. */
  readonly defaults: readonly string[];
  readonly nodes: number;
  /** The order in time that theory gives these settings. */
  readonly expected: ExpectedOrder;
  /** True for the contour method, which has no error and so no order in time. */
  readonly exactInTime?: boolean;
  /** Present where an accuracy was asked for. */
  readonly accuracy?: AccuracyReport;
  /** Present where the march was made in a reduced space. */
  readonly reduced?: Reduction;
  /** Each unknown, unless the only one is u. `state` is then that of the first, and `error` that of all together. */
  readonly unknowns?: readonly UnknownResult[];
  readonly state: { readonly min: number; readonly max: number; readonly integral: number; readonly l2: number };
  /** Against the exact solution, in the L² norm and at the worst node; null where none is known. */
  readonly error: { readonly l2: number; readonly max: number } | null;
  /** Present for a steady problem. Its time is 0, its scheme "none", and `expected` the order of its space in L². */
  readonly steady?: SteadyReport;
  /** The file of the problem's mesh, if it has one. `settings.cells` then counts the parts of each of its edges. */
  readonly mesh?: string;
  /** The boundary conditions as they were understood, where they are more than plain values. */
  readonly conditions?: readonly string[];
  /** What became of each of the problem's `properties`, if it states any. */
  readonly properties?: readonly PropertyFinding[];
  /** Present for a user's solver or command. `settings` then has its name for the scheme and the space. */
  readonly solver?: { readonly name: string; readonly seconds: number };
  readonly warnings: readonly string[];
  readonly figures: readonly Figure[];
}

export interface SolvedProblem {
  readonly result: SolveResult;
  readonly solution: NamedSolution;
  readonly cells: Connectivity;
}

/** An inverse problem is solved with its true unknown, which is how one makes synthetic data. */
function forwardPart(loaded: LoadedProblem): { problem: Problem; exact?: ExactSolution } {
  const { name, inverse } = loaded;
  if (!inverse) return loaded;
  if (inverse.truth) return inverse.truth;
  throw new InputError(
    `${name}: the ${inverse.unknown} is unknown, so there is nothing to solve. Give its true value, or recover it with \`subdiff invert\`.`,
  );
}

/** The equation and its conditions, as a result shows them. */
export function understood(loaded: LoadedProblem): Pick<SolveResult, "equation" | "conditions"> {
  const conditions = conditionLines(loaded);
  return { equation: equationTex(loaded), ...(conditions.length > 0 && { conditions }) };
}

/** Options for a term that the problem lacks would be passed over in silence. */
function idleOptions(options: SolveProblemOptions, settings: MarchSettings): string[] {
  const terms = { nonlinear: "nonlinear term", diffusion: "diffusion that depends on u", kernel: "kernel" } as const;
  return (Object.keys(terms) as (keyof typeof terms)[])
    .filter((term) => options[term] && !settings[term])
    .map((term) => `The option "${term}" has no effect: the problem has no ${terms[term]}.`);
}

function slitWarnings({ geometry }: Problem): string[] {
  if (!geometry?.slit) return [];
  return [
    `The mesh has a slit at (${geometry.slit.map((x) => significant(x, 4)).join(", ")}), whose two faces are part of the boundary. ` +
      "If it is meant, put them in a physical group. If not, fuse the parts in Gmsh.",
  ];
}

/** An error above this share of u is no answer, even where it is printed. */
const FAR_OFF = 0.1;

/** With an exact solution the default sizes are not refined. Their error tells whether they were enough. */
function coarseWarnings(results: readonly UnknownResult[], { cells, steps }: SolveProblemOptions): string[] {
  const size = Math.max(...results.flatMap(({ state }) => [-state.min, state.max]));
  const error = Math.max(...results.map(({ error }) => error?.max ?? 0));
  if ((cells !== undefined && steps !== undefined) || !(error > FAR_OFF * size && size > 1e-10)) return [];
  return [
    `The default sizes are not enough here: the error is ${significant(error, 2)}, where the greatest computed |u| is ${significant(size, 2)}. Use more steps or cells.`,
  ];
}

/** Of the default schemes, only that of the heat equation fails to damp on its default mesh. */
function freedom(problem: Problem, options: SolveProblemOptions, isExplicit: boolean): Task["free"] {
  const equations = equationsOf(problem);
  const { cells, steps, scheme, grading, timeMesh } = options;
  return {
    // More cells would cost a dense kernel their square, and an explicit scheme its stability.
    cells:
      cells === undefined &&
      !problem.geometry &&
      !isExplicit &&
      equations.every(({ kernel }) => typeof kernel !== "function"),
    steps: (steps ?? ownSteps(timeMesh)) === undefined && !problem.steady,
    grading:
      equations.every(({ alpha = 1 }) => alpha === 1) && scheme === undefined && grading === undefined && !timeMesh,
  };
}

/** Solves a loaded problem with a sound default for each option, and measures the error where it can. */
export function solveProblem(
  loaded: LoadedProblem,
  { onProgress, accuracy, budget, clock, ...given }: SolveProblemOptions = {},
): SolvedProblem {
  const { problem, exact } = forwardPart(loaded);
  const found =
    typeof accuracy === "number"
      ? reachAccuracy(loaded, problem, given, { accuracy, budget, clock, onProgress })
      : undefined;
  const options: SolveOptions = found
    ? { ...found.method, observe: given.observe }
    : withAdaptedMesh(loaded, problem, { ...given, ...(typeof accuracy === "function" && { accuracy }) });
  const { domain, steady, geometry } = problem;
  const time = steady ? 0 : problem.time;
  const smoothness = smoothnessOf(loaded);
  const { space: chosen = defaultSpace(problem) } = options;
  const sizes = defaultSizes(problem, chosen);
  const { cells = sizes.solveCells, observe } = options;
  const grading = steady ? 1 : (options.grading ?? optimalGrading(problem, options, smoothness));
  const method = { ...options, space: chosen, cells, grading };
  checkSize(problem, { steps: sizes.solveSteps, ...method });
  const onStep = (n: number, steps: number): void => onProgress?.(n, steps);
  // An exact solution shows the error. Without one the resolution is tried out, and only the last run is observed.
  const runs = exact
    ? createRuns(problem, method, { onStep })
    : createRuns(problem, { ...method, observe: undefined }, { onStep, keeps: keptLevels(problem) });
  const counts = domain.map((_, axis) => [cells].flat()[axis] ?? [cells].flat()[0]);
  const least = found ? 1 : runs.leastSteps(counts);
  // The steps of the contour method are only the levels that are written.
  const needsLevels = domain.length === 0 || modelOf(loaded).properties.length > 0;
  const usualSteps = !isExactInTime(method) ? sizes.solveSteps : needsLevels ? CONTOUR_LEVELS : 1;
  const first: Resolution = {
    cells: counts,
    steps: steady ? 1 : (options.steps ?? ownSteps(options.timeMesh) ?? Math.max(usualSteps, least)),
    grading,
  };
  const task = (): Task => ({
    problem,
    runs,
    timeMesh: options.timeMesh,
    unseen: lookout(modelOf(loaded)),
    free: freedom(problem, { ...options, timeMesh: given.timeMesh }, least > 1),
    isExplicit: least > 1,
    isExactInTime: isExactInTime(method),
    isRefinable: isRefinable(chosen) && domain.length > 0,
    degree: degreeOf(chosen),
    order: expectedOrder(problem, method, smoothness).final,
  });
  const reached = found?.run.resolution.steps === first.steps ? found.run : undefined;
  const resolved = exact || found ? undefined : resolve(task(), first);
  const run = reached ?? resolved?.trial ?? runs.run(first);
  const { resolution, space } = run;
  if ((reached || !exact) && observe) solveOn(space, problem, { ...method, ...resolution });
  const { settings: march, steady: report, reduced } = run.solution;
  const expected = steady
    ? orderInSpace(chosen, problem)
    : expectedOrder(problem, { ...method, ...resolution }, exact ? smoothness : withRoughStart(loaded, "l2"));
  const {
    results,
    solution,
    cells: connectivity,
    figures,
  } = unknownsOf(run, loaded.unknowns, exactSolutionsOf({ ...loaded, exact }), problem);
  const errors = results.flatMap(({ error }) => error ?? []);
  const settings = { ...march, space: typeof chosen === "string" ? chosen : chosen.name, cells: resolution.cells };
  const watched = propertiesIn({ ...loaded, problem }, () =>
    evidenceOfRun(loaded, run, (see) =>
      solveOn(space, problem, { ...method, ...resolution, observe: see, accuracy: undefined }),
    ),
  );
  const isAdaptive = given.timeMesh ? given.timeMesh.kind === "adaptive" : !!options.timeMesh;
  const several = (loaded.inverse?.experiments.length ?? 1) > 1;
  const result: SolveResult = {
    version: 1,
    kind: "solve",
    problem: loaded.name,
    ...understood(loaded),
    time,
    settings,
    defaults: Object.keys(settings).filter((key) => given[key as keyof typeof given] === undefined),
    nodes: space.size,
    expected,
    state: results[0].state,
    error: exact
      ? { l2: Math.hypot(...errors.map(({ l2 }) => l2)), max: Math.max(...errors.map(({ max }) => max)) }
      : null,
    ...(loaded.unknowns && { unknowns: results }),
    ...(isExactInTime(method) && { exactInTime: true }),
    ...(found && { accuracy: found.report }),
    ...(reduced && { reduced: { vectors: reduced.vectors, bound: reduced.bound } }),
    ...(report && { steady: report }),
    ...(geometry && { mesh: modelOf(loaded).mesh?.file }),
    ...(watched.properties && { properties: watched.properties }),
    warnings: [
      ...loaded.notes,
      ...(options.timeMesh && options.scheme
        ? ratioWarnings(march.scheme, findScheme(options.scheme).stepRatios, run.times)
        : []),
      ...slitWarnings(problem),
      ...(resolved?.warnings ?? (found ? [] : coarseWarnings(results, options))),
      ...(report ? steadyWarnings(report, given) : idleOptions(given, march)),
      ...(several ? ['The data under "experiments" were not used.'] : []),
    ],
    figures: [...figures, ...(isAdaptive && !steady ? [stepsFigure(run.times)] : []), ...watched.figures],
  };
  return { result, solution, cells: connectivity };
}
