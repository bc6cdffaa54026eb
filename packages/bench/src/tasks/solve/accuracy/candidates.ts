import { InputError } from "subdiff/core";
import {
  contour,
  defaultSpace,
  discretise,
  expectedOrder,
  findScheme,
  isRefinable,
  type MethodOptions,
  obstacles,
  optimalGrading,
  type Problem,
  type Scheme,
  type SolveOptions,
  type Space,
  schemes,
  spaces,
} from "subdiff/schemes";
import { dataOf, TIME_AXIS } from "../../../problem/analysis/landmarks.ts";
import { singularitiesOf } from "../../../problem/analysis/singularities.ts";
import { smoothnessOf } from "../../../problem/analysis/smoothness.ts";
import type { Lookout } from "../../../problem/analysis/unseen.ts";
import { modelOf } from "../../../problem/file/define.ts";
import type { LoadedProblem } from "../../../problem/loaded.ts";
import { componentsOf } from "../../../problem/manufacture/model.ts";
import type { Count } from "../../../runs/resolution.ts";
import { isExactInTime } from "../../../runs/runs.ts";

/** The methods that may reach an accuracy, the most promising first. They follow from the equation and its data alone. */

export type InSpace = Pick<SolveOptions, "space" | "start">;
export type InTime = MethodOptions;

/** Whether a coefficient or a datum has a jump, a kink or a pole along one of these axes, other than at t = 0. */
export function isRough(loaded: LoadedProblem, axes: readonly number[]): boolean {
  return componentsOf(modelOf(loaded))
    .flatMap(dataOf)
    .flatMap((datum) => singularitiesOf(datum, axes))
    .some(({ axis, place }) => axis !== TIME_AXIS || place > 0);
}

/** What the data alone say of a problem. */
export interface Survey {
  readonly loaded: LoadedProblem;
  readonly problem: Problem;
  readonly given: SolveOptions;
  readonly accuracy: number;
  readonly unseen: Lookout;
  /** Whether the data have a jump or a kink. Halved cells or steps may then meet it in the same way, and agree by chance. */
  readonly rough: Readonly<Record<Count, boolean>>;
}

/** The later ones are found only if the first falls short. */
export type Candidates<Choice> = (Choice | (() => Choice[]))[];

/** Collocation where the data are smooth. Then elements, which can project a rough start, or else the default. */
export function spacesFor({ problem, given, rough }: Survey): Candidates<InSpace> {
  const { start } = given;
  if (given.space !== undefined || problem.domain.length === 0) return [{ space: given.space, start }];
  const suits = (space: Space): boolean => obstacles(problem, { ...given, space }).length === 0;
  const collocation = spaces.find((space) => !rough.cells && space.exponential && suits(space));
  function local(): InSpace[] {
    const elements = spaces
      .filter((space) => !space.exponential && isRefinable(space))
      .sort((a, b) => b.order("l2", problem) - a.order("l2", problem))
      .find((space) => suits(space) && discretise(problem, { space, cells: space.leastCells ?? 1 }).basis);
    const projection = elements && !problem.steady ? "l2" : undefined;
    return [{ space: (elements ?? defaultSpace(problem)).name, start: start ?? projection }];
  }
  return [...(collocation ? [{ space: collocation.name, start }] : []), local];
}

/** A stronger grading crowds the first steps below what rounding leaves of their effect, and stretches the last ones. */
const STRONGEST_GRADING = 8;
/** Beyond this order a multistep formula is stable only near the real axis. */
const HIGHEST_ORDER = 4;
/** A pulse is sudden if this many equal steps miss it. */
const USUAL_STEPS = 512;
const IMPLICIT = { nonlinear: "iterated", diffusion: "iterated", kernel: "implicit" } as const;

/** The highest order, on a uniform or a graded mesh, and the highest on any mesh. Every term that depends on u is implicit. */
function steppingSchemes({ loaded, problem }: Survey, given: MethodOptions): (InTime | undefined)[] {
  const smoothness = smoothnessOf({ ...loaded, exact: undefined, exactSolutions: undefined, inverse: undefined });
  const isSafe = (each: Scheme): boolean => each.stabilityLimit === undefined && each.properties.includes("stable");
  const ranked = (given.scheme ? [findScheme(given.scheme)] : schemes.filter(isSafe))
    .flatMap((scheme) => {
      const method = { ...(scheme.stabilityLimit === undefined && IMPLICIT), scheme: scheme.name, ...given };
      const isGraded = scheme.meshes === "any" && !given.timeMesh;
      try {
        const { final } = expectedOrder(problem, { grading: isGraded ? STRONGEST_GRADING : 1, ...method }, smoothness);
        return given.scheme || final <= HIGHEST_ORDER ? [{ method, order: final, isAny: scheme.meshes === "any" }] : [];
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    })
    // Of equal orders, that on any mesh has the smaller error.
    .sort((a, b) => b.order - a.order || Number(b.isAny) - Number(a.isAny));
  const [best, graded] = [ranked[0], ranked.find(({ isAny }) => isAny)];
  return [best === graded ? undefined : best, graded].map((found) => {
    if (!found || given.grading !== undefined) return found?.method;
    const grading = Math.min(STRONGEST_GRADING, optimalGrading(problem, found.method, smoothness, "final"));
    return { ...found.method, grading: Number(grading.toPrecision(3)) };
  });
}

/** The contour where it applies. Then fixed meshes, and adaptive steps, which come first where the data do something sudden. */
export function timesFor(survey: Survey): Candidates<InTime> {
  const { problem, accuracy, rough, unseen } = survey;
  const { scheme, grading, timeMesh, steps, exponent, nonlinear, diffusion, kernel } = survey.given;
  const given: MethodOptions = Object.fromEntries(
    Object.entries({ scheme, grading, timeMesh, exponent, nonlinear, diffusion, kernel }).filter(([, value]) => value),
  );
  if (problem.steady || isExactInTime(given)) return [given];
  const isSudden = rough.steps || !!unseen(TIME_AXIS, { count: USUAL_STEPS });
  const isMeshFree = [grading, timeMesh, steps].every((value) => value === undefined);
  function stepping(): InTime[] {
    const [uniform, graded] = steppingSchemes(survey, given);
    // The error at the end is commonly far below that of interpolating between the levels, which the tolerance bounds.
    const tolerance = Number(Math.max(1e-6, Math.min(1e-2, 100 * accuracy)).toPrecision(1));
    const adaptive =
      graded && isMeshFree ? { ...graded, grading: 1, timeMesh: { kind: "adaptive", tolerance } as const } : undefined;
    const found = (isSudden && graded ? [adaptive, graded] : [uniform, graded, adaptive]).filter(
      (each) => each !== undefined,
    );
    // With what was given, the solve names the obstacle.
    return found.length > 0 ? found : [given];
  }
  const exact = { ...given, scheme: contour.name };
  const mayBeExact = !scheme && isMeshFree && !isSudden && obstacles(problem, exact, false).length === 0;
  if (!mayBeExact) return [stepping];
  // Beyond a line, coupled rows cost the contour a large complex factor at each node.
  const isDear = problem.domain.length > 1 && !!(problem.form ?? problem.system);
  return isDear ? [() => [...stepping(), exact]] : [exact, stepping];
}
