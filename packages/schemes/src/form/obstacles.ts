import { InputError, memoised } from "subdiff/core";
import { contourMisfit } from "../contour/transforms.ts";
import type { Derivative } from "../derivative/operation.ts";
import { powersOf } from "../derivative/operator.ts";
import { takesLower, takesOperator } from "../derivative/shares.ts";
import { dependsOnTime } from "../field.ts";
import { chooseMethod, type Method, type Needs } from "../march/method.ts";
import { asksUniform, type MethodOptions, type SpaceOptions } from "../march/options.ts";
import type { Field, Problem } from "../problem.ts";
import { defaultSpace, findSpace } from "../space/spaces.ts";
import { gradedTimes } from "../time/mesh.ts";
import type { Scheme } from "../time/scheme.ts";
import { findScheme, schemes } from "../time/schemes.ts";
import { alphaRange, findMisfit, plainScheme, variantFor } from "../time/suitability.ts";
import { spaceMisfit, suitableSpaces } from "./discretise.ts";
import { hasIntegrals, isFlux, type Lowered, leadingOrderOf, lower } from "./lower.ts";
import { checkedLowering, faultsOf, requireReadKeys } from "./well-posed.ts";

/** Why a method cannot take a problem. Refusals, suggestions and defaults all come from here. */

export interface Obstacle {
  /** What has to change. Nothing but the problem helps against one in the "problem". */
  readonly about: "problem" | "scheme" | "space" | "treatment";
  readonly message: string;
  /** The built-in schemes or spaces that have no obstacle in its place. */
  readonly suitable: readonly string[];
}

function describe({ stated }: Derivative): string {
  const [{ kind }, ...others] = [stated].flat();
  if (others.length > 0) return "a sum of derivatives in time";
  return kind === "caputo" ? "a coefficient on the derivative in time" : `\`${kind}\``;
}

/** Whether a scheme imposes the equation at the same time in a step, whatever the order. */
export function hasOnePoint(scheme: Scheme): boolean {
  const [low, high] = scheme.alpha;
  return scheme.point((low + high) / 2) === scheme.point(high);
}

/** A scheme must have its own formula for the highest derivative of each row. */
function leaderMisfit(
  scheme: Scheme,
  derivative: Derivative,
  highest: Problem["alpha"],
  time: number,
  uniform: boolean,
): string | undefined {
  const { operator, local } = derivative;
  const isTaken = !operator || takesOperator(scheme, operator);
  const top = isTaken ? undefined : powersOf(operator)[0]?.order;
  // The points of a distributed order stop short of its end, and only a kernel is higher than they are.
  if (!isTaken && !(scheme.weights && top !== undefined && top > 0 && (!operator.rest || top >= operator.order))) {
    return scheme.derivatives === "powers" || scheme.weights
      ? `takes sums of fractional derivatives, and no kernel as the highest of them, as in ${describe(derivative)}.`
      : `takes one Caputo derivative, and not ${describe(derivative)}.`;
  }
  const order = takesLower(scheme) && typeof derivative.order === "number" ? highest : derivative.order;
  const range = alphaRange(order, time);
  return findMisfit(scheme, local ? { ...range, least: local.least } : range, uniform);
}

/** A stepper that averages the load, or couples its stages, has weights of one order in what all the unknowns share. */
function sharesItsStep(scheme: Scheme): boolean {
  const [low, high] = scheme.alpha;
  const alpha = (low + high) / 2;
  const { loadRule, coupling } = scheme.stepper({
    times: gradedTimes(1, 2),
    alpha,
    exponent: alpha,
    size: 1,
    memory: "direct",
  });
  return !!loadRule || !!coupling || !hasOnePoint(scheme);
}

/** What a scheme with a stepper of its own cannot do with several operators. Weights add, so those can do it all. */
function stepperMisfit(scheme: Scheme, { groups, hasOneMass, terms, rows }: Lowered): string | undefined {
  const startsAtRest = rows.every(({ own }) => !own.initial && !own.history);
  const isSingular = groups.some(({ derivative }) => !Number.isFinite(derivative.operator?.initial?.(0) ?? 0));
  if (isSingular && !startsAtRest && (scheme.derivatives === "powers" || scheme.stabilityLimit !== undefined))
    return "evaluates the equation at t = 0, where the Riemann–Liouville derivative of u(0) is infinite.";
  if (scheme.stabilityLimit !== undefined && terms.some((term) => term.kind === "formula" && isFlux(term)))
    return "is stable only below a step that it finds from the linear terms, so it does not take a nonlinear flux.";
  if (scheme.stabilityLimit !== undefined && !hasOneMass)
    return "is stable only below a step that it finds from the mass matrix, so each equation needs one derivative in time, of its own unknown and with a steady coefficient.";
  if (scheme.weights) return undefined;
  if (groups.some(({ derivative }) => derivative.local))
    return "needs a constant alpha, but an order depends on place.";
  if (!scheme.variableOrder && groups.some(({ derivative }) => typeof derivative.order !== "number"))
    return "needs a constant alpha, but alpha depends on time.";
  if (scheme.derivatives === "any" || groups.length < 2) return undefined;
  if (!hasOneMass) return "takes one operator in time in each equation, acting on its own unknown.";
  return sharesItsStep(scheme) ? "needs one order for all the unknowns of a system." : undefined;
}

/** The steps for which a kernel's transform is looked for. */
const USUAL_STEPS = 64;

/** Convolution quadrature, which is what takes any derivative on equal steps alone, needs the Laplace transform. */
function kernelMisfit(scheme: Scheme, { groups }: Lowered, time: number): string | undefined {
  if (scheme.meshes !== "uniform" || scheme.derivatives !== "any" || !schemes.includes(scheme)) return undefined;
  const operators = groups.flatMap(({ derivative }) => derivative.operator ?? []);
  if (scheme.stages && operators.some(({ powers }) => powers.some(({ order }) => order < 0)))
    return "needs a kernel that is a sum of exponentials, and so does not take a fractional integral.";
  const isRough = groups.some(
    ({ derivative: { operator } }) => operator?.rest && !operator.restDecays(time / USUAL_STEPS, time),
  );
  return isRough
    ? "needs the Laplace transform of the kernel of `memory`, which is found only for a smooth kernel that hardly oscillates."
    : undefined;
}

function schemeMisfit(given: Scheme, { time }: Problem, lowered: Lowered, uniform: boolean): string | undefined {
  const highest = leadingOrderOf(lowered);
  const scheme = variantFor(given, alphaRange(highest, time));
  const leaders = new Set([lowered.groups[0], ...lowered.leaders]);
  for (const leader of leaders) {
    const misfit = leader && leaderMisfit(scheme, leader.derivative, highest, time, uniform);
    if (misfit) return misfit;
  }
  return (
    findMisfit(scheme, alphaRange(highest, time), uniform) ??
    stepperMisfit(scheme, lowered) ??
    kernelMisfit(scheme, lowered, time)
  );
}

/**
 * The first of the usual schemes that suits. A sum with uₜ, or a distributed order up to 1, would leave L1 only the
 * order 1, so Alikhanov's scheme comes first for a row with more than one Caputo derivative.
 */
function usualScheme(problem: Problem, lowered: Lowered, uniform: boolean): Scheme {
  const { groups, rows } = lowered;
  const range = alphaRange(leadingOrderOf(lowered), problem.time);
  const isSum = rows.some((_, row) => groups.filter(({ terms }) => terms.some((term) => term.row === row)).length > 1);
  const { operator, local } = groups[0]?.derivative ?? {};
  const first =
    isSum || (groups.length === 1 && operator) ? "alikhanov" : groups.length > 1 || local ? "l1" : undefined;
  // Where a condition takes the place of a row without a derivative in time, no equation gives that unknown a start.
  const mustDamp = range.greatest === 1 && lowered.terms.some(({ row, replaces }) => replaces && !lowered.leaders[row]);
  const names = [mustDamp ? "l2" : undefined, range.greatest > 1 ? undefined : first, plainScheme(range), "l1"];
  const usual = names.flatMap((name) => (name ? [findScheme(name)] : []));
  return usual.find((scheme) => !schemeMisfit(scheme, problem, lowered, uniform)) ?? usual[0];
}

function schemeObstacle(
  scheme: Scheme,
  problem: Problem,
  lowered: Lowered,
  options: MethodOptions,
): Obstacle | undefined {
  const uniform = asksUniform(options);
  const misfit =
    options.timeMesh && scheme.meshes === "uniform"
      ? "needs equal steps. Leave the mesh in time out, or choose one such as l1."
      : schemeMisfit(scheme, problem, lowered, uniform);
  if (!misfit) return undefined;
  const suitable = schemes.filter((other) => !schemeMisfit(other, problem, lowered, uniform)).map(({ name }) => name);
  const varies = lowered.groups.some(({ derivative }) => typeof derivative.order !== "number");
  const none = varies ? "An alpha that varies must stay in (0, 1]." : "No built-in scheme suits these orders.";
  const fix = suitable.length > 0 ? `Schemes that suit: ${suitable.join(", ")}.` : none;
  return { about: "scheme", message: `The scheme "${scheme.name}" ${misfit} ${fix}`, suitable };
}

/** The scheme asked for, or else the usual one for this problem. Refuses one that does not suit, and names those that do. */
export function schemeFor(problem: Problem, options: MethodOptions, lowered: Lowered = lower(problem)): Scheme {
  const scheme = options.scheme ? findScheme(options.scheme) : usualScheme(problem, lowered, asksUniform(options));
  const obstacle = schemeObstacle(scheme, problem, lowered, options);
  if (obstacle) throw new InputError(obstacle.message);
  return scheme;
}

/** Which terms need a treatment, as the space will find too. */
function needsOf(lowered: Lowered): Needs {
  const { rows, terms, hasHelpers } = lowered;
  return {
    nonlinear: terms.some(({ kind }) => kind === "formula") || rows.some(({ own }) => own.nonlinear),
    kernel: terms.some(({ kind }) => kind === "kernel") || rows.some(({ own }) => own.kernel),
    diffusion: rows.some(({ own: { diffusion } }) => typeof diffusion === "object" && "ofState" in diffusion),
    isPartial: hasIntegrals(lowered),
    iterates: hasHelpers,
  };
}

/** The options with every default filled in, without a discretisation. */
export function methodFor(problem: Problem, options: MethodOptions, lowered: Lowered = lower(problem)): Method {
  const scheme = schemeFor(problem, options, lowered);
  const timing = { alpha: leadingOrderOf(lowered), time: problem.time };
  return chooseMethod(timing, needsOf(lowered), { ...options, scheme }, asksUniform(options));
}

function coefficientsOf({
  diffusion = 1,
  advection = [],
  reaction = 0,
  fractional = [],
  boundary,
  sides,
}: Problem): Field[] {
  const entries =
    typeof diffusion !== "object" || "terms" in diffusion
      ? [diffusion]
      : "matrix" in diffusion
        ? diffusion.matrix.flat()
        : [];
  const transfers = Object.values({ ...boundary, ...sides }).flatMap((side) =>
    side?.kind === "robin" ? [side.transfer] : [],
  );
  return [...entries, ...advection, reaction, ...fractional.map(({ coefficient = 1 }) => coefficient), ...transfers];
}

function contourObstacles(problem: Problem, lowered: Lowered, options: MethodOptions): Obstacle[] {
  const { nonlinear, diffusion, kernel } = needsOf(lowered);
  const fields = [
    ...lowered.rows.flatMap(({ own }) => coefficientsOf(own)),
    ...lowered.terms.map((term) =>
      term.kind === "linear" ? term.coefficient : term.kind === "fractional" ? (term.operator.coefficient ?? 1) : 0,
    ),
  ];
  const misfit = contourMisfit(problem, lowered, {
    nonlinear: nonlinear || diffusion,
    varies: fields.some(dependsOnTime),
    kernel,
  });
  if (!misfit) return [];
  const suitable = schemes
    .filter((other) => !schemeMisfit(other, problem, lowered, asksUniform(options)))
    .map(({ name }) => name);
  return [
    {
      about: "scheme",
      message: `The contour method does not take ${misfit}. Use a scheme that steps in time.`,
      suitable,
    },
  ];
}

/** What some work refuses, as obstacles. */
function refused(about: Obstacle["about"], work: () => readonly Obstacle[]): readonly Obstacle[] {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return [{ about, message: error.message, suitable: [] }];
    throw error;
  }
}

function timeObstacles(problem: Problem, lowered: Lowered, options: MethodOptions): readonly Obstacle[] {
  const scheme = options.scheme ? findScheme(options.scheme) : usualScheme(problem, lowered, asksUniform(options));
  const obstacle = schemeObstacle(scheme, problem, lowered, options);
  if (obstacle) return [obstacle];
  if (scheme.exactInTime) return contourObstacles(problem, lowered, options);
  return refused("treatment", () => {
    methodFor(problem, options, lowered);
    return [];
  });
}

function spaceObstacles(problem: Problem, lowered: Lowered, { space }: SpaceOptions): Obstacle[] {
  const message = spaceMisfit(findSpace(space ?? defaultSpace(problem)), problem, lowered);
  if (!message) return [];
  // Every other space has to be tried for these two, and a caller that only counts the obstacles reads neither.
  const suitable = memoised(() => suitableSpaces(problem, lowered));
  return [
    {
      get about() {
        return suitable().length > 0 ? "space" : "problem";
      },
      message,
      get suitable() {
        return suitable();
      },
    },
  ];
}

/**
 * Everything for which `solve` would refuse these options, with their defaults filled in. It is empty where they suit.
 * It does not know whether the steps are short enough, which `leastStableSteps` tells. A space is tried on a few cells,
 * unless `inSpace` is false.
 */
export function obstacles(
  problem: Problem,
  method: MethodOptions & SpaceOptions = {},
  inSpace: boolean = true,
): readonly Obstacle[] {
  return refused("problem", () => {
    const lowered = checkedLowering(problem);
    requireReadKeys(problem, lowered);
    if (!problem.steady) alphaRange(leadingOrderOf(lowered), problem.time);
    const faults = faultsOf(problem, lowered);
    if (faults.length > 0) return faults.map((message): Obstacle => ({ about: "problem", message, suitable: [] }));
    const inTime = problem.steady ? [] : refused("scheme", () => timeObstacles(problem, lowered, method));
    return inSpace ? [...inTime, ...refused("space", () => spaceObstacles(problem, lowered, method))] : inTime;
  });
}
