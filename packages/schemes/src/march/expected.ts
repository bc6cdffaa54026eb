import { InputError } from "subdiff/core";
import { rankOf } from "../derivative/operation.ts";
import { LEAST_ORDER, operatorOf } from "../derivative/operator.ts";
import { type Share, sharesOf, takesLower } from "../derivative/shares.ts";
import { lackOfTheory, lowerOrderPowers } from "../derivative/theory.ts";
import { equationsOf, leadingOrder, lower } from "../form/lower.ts";
import { hasOnePoint, methodFor } from "../form/obstacles.ts";
import type { Problem } from "../problem.ts";
import { l1 } from "../time/l1.ts";
import { isWhole, nonlinearTrace } from "../time/orders.ts";
import type { OrderContext, Orders, Scheme } from "../time/scheme.ts";
import { alphaRange } from "../time/suitability.ts";
import { shrinkingOf, takesGrading } from "../time/time-mesh.ts";
import { type Method, peakOrder } from "./method.ts";
import type { MethodOptions } from "./options.ts";
import { rings } from "./rings.ts";

/** How the solution behaves in time. With nothing given, it is taken to be what smooth data generally produce. */
export interface Smoothness {
  /** The powers of t in u − u(0) near 0, whole ones included. The first few are enough. */
  readonly powers?: readonly number[];
  /** In place of `powers`: u = smooth + t^regularity·smooth, with no coefficient zero. Infinity if u is smooth. */
  readonly regularity?: number;
  /** Whether a delay repeats the start's singularity at its multiples. The default is true if nothing else is given. */
  readonly echoes?: boolean;
  /**
   * The least power of t in the data and coefficients that is not whole; Infinity where they are smooth up to t = 0.
   * That is the default if neither `powers` nor `regularity` is given. Otherwise nothing is assumed of the data.
   */
  readonly dataRegularity?: number;
  /**
   * For a rough start: how many derivatives in space the initial state has beyond those of the norm. In L² that is 1/2
   * for a jump or a value that does not fit the boundary, and 3/2 for a kink.
   */
  readonly startDerivatives?: number;
}

export interface ExpectedOrder extends Orders {
  readonly sharp: boolean;
  /** What sets each order: the scheme, a treatment or the delay. */
  readonly limitedBy: { readonly max: string; readonly final: string };
  /** What in the problem no theorem covers, if anything. The orders are then only those that an analogy suggests. */
  readonly unproven?: string;
}

const ECHO = "the singularity at the delay";

function solutionPowers(whole: Problem, problem: Problem, alpha: number, { powers, regularity }: Smoothness): number[] {
  const shifts = [0, 1, 2, 3, 4, 5];
  const counts = shifts.map((k) => k + 1);
  const own =
    alpha === LEAST_ORDER && typeof problem.alpha !== "function"
      ? counts
      : counts.flatMap((k) => [k * alpha, 1 + k * alpha]);
  const generic = [...own, ...(problem.velocity ? [1] : []), ...lowerOrderPowers(whole, problem, alpha)];
  const all = powers ?? (regularity === undefined ? generic : [...counts, ...shifts.map((k) => regularity + k)]);
  const bad = all.find((power) => !(power >= 0));
  if (bad !== undefined) throw new InputError(`A power of t in the solution cannot be ${bad}.`);
  return all.filter((power) => power > 0 && power < Infinity).sort((a, b) => a - b);
}

/** The least power of t that is not whole in what smooth data generally produce. Infinity for a smooth solution. */
export function usualSingularity(problem: Problem): number {
  const powers = equationsOf(problem).flatMap((equation) =>
    solutionPowers(problem, equation, alphaRange(leadingOrder(equation), problem.time).initial, {}),
  );
  return Math.min(...powers.filter((power) => !isWhole(power)));
}

/**
 * A term that sees the state with an error O(τ^limit), and O(t₁^first) in the first step. That step passes the error
 * on multiplied by t₁^α, and leaves its integral as a trace.
 */
function termOrders(limit: number, first: number, { grading, initialAlpha }: OrderContext): Orders {
  const final = Math.min(limit, grading * (first + 1));
  return { max: Math.min(final, grading * (first + initialAlpha)), final };
}

/** One part of a method, with the orders that it allows. */
interface Limit extends Orders {
  readonly name: string;
}

/** The mesh is graded towards 0 only, so it meets what the delay brings back from there with uniform steps. */
function delayLimits(context: OrderContext, smoothness: Smoothness): Limit[] {
  const { echoes = smoothness.powers === undefined && smoothness.regularity === undefined } = smoothness;
  const start = context.grading * context.regularity;
  const uniform = { ...context, grading: 1 };
  return [
    { name: "the interpolation of the delayed state", ...termOrders(Infinity, start, uniform), sharp: false },
    ...(echoes ? [{ name: ECHO, ...termOrders(Infinity, context.onset, uniform) }] : []),
  ];
}

/**
 * With q derivatives, the modes above λ have the size λ^(−q/2). The first step misses those above t₁^−α. A scheme that
 * rings still holds those above N^(1 + α) at the final time, unless the first steps are short enough to damp them.
 */
function roughLimits(method: Method, context: OrderContext, q: number | undefined): Limit[] {
  if (q === undefined) return [];
  const { grading, initialAlpha } = context;
  const name = "the rough start";
  if (initialAlpha === 2) {
    // A wave keeps every mode, and a scheme of order p follows the frequencies up to N^(p/(p + 1)).
    const p = method.scheme.order({ ...context, regularity: Infinity }).final;
    return [{ name, max: (q * p) / (p + 1), final: (q * p) / (p + 1), sharp: false }];
  }
  const missed = grading * initialAlpha;
  const final = rings(method, initialAlpha) ? (Math.max(1 + initialAlpha, missed) * q) / 2 : Infinity;
  return [{ name, max: (missed * q) / 2, final }];
}

/** The order that a scheme declares for smooth data, less the trace of a power t^q in them. */
function orderFromData({ name, smoothDataOrder }: Scheme, context: OrderContext, q: number): number {
  const declared = typeof smoothDataOrder === "function" ? smoothDataOrder(context) : (smoothDataOrder ?? 0);
  if (declared >= 0 && declared < Infinity) return Math.min(declared, context.grading * (1 + q));
  throw new InputError(`The \`smoothDataOrder\` of "${name}" returns ${declared}. It must return an order.`);
}

/** The orders of the scheme itself. At a fixed time the data may promise more than the powers of u do. */
function schemeLimit(problem: Problem, { scheme }: Method, context: OrderContext, smoothness: Smoothness): Limit {
  const general = { ...scheme.order(context), name: `the scheme ${scheme.name}` };
  if (scheme.smoothDataOrder === undefined) return general;
  const { powers, regularity, startDerivatives = Infinity } = smoothness;
  const { dataRegularity = !powers && regularity === undefined ? Infinity : -Infinity } = smoothness;
  const { alpha, onset, grading } = context;
  const operator = operatorOf(problem);
  const q = dataRegularity;
  // With several orders, every power of u brings data that are not smooth.
  const fromPowers = Math.min(general.final, operator || problem.form ? grading * (1 + onset - alpha) : Infinity);
  const final = Math.max(fromPowers, orderFromData(scheme, context, q));
  // From a start with s derivatives, the square of u − u(0) has the integral t^(sα).
  const cap = context.nonlinear
    ? Math.min(nonlinearTrace(context), grading * (1 + startDerivatives * alpha))
    : Infinity;
  const isLimited = final < orderFromData(scheme, context, Infinity);
  if (final < cap)
    return { ...general, final, name: `${general.name}${isLimited ? " with data that are not smooth" : ""}` };
  return { ...general, final: cap, sharp: false, name: `${general.name} with a nonlinear term` };
}

/** What a derivative other than one Caputo derivative costs, beyond what its highest order does. */
function operatorLimits(
  problem: Problem,
  { scheme }: Method,
  context: OrderContext,
  { powers, regularity }: Smoothness,
): Limit[] {
  const operator = operatorOf(problem);
  if (!operator) return [];
  const { order, orders, local } = operator;
  const { grading } = context;
  const found: Limit[] = [];
  // Under a bounded kernel u jumps at t = 0, unless the data balance there. The first step spreads that jump over itself.
  if (order === 0 && !powers && regularity === undefined)
    found.push({ name: "the jump of u at t = 0", max: grading, final: grading });
  if (order > 1 && takesLower(scheme)) {
    const lower = [...orders.filter((other) => other < 1), ...operator.powers.map((power) => power.order)];
    const limit = Number((2 - Math.max(local ? 1 : 0, ...lower)).toFixed(2));
    found.push({ name: "L1 on the lower derivatives", max: limit, final: limit });
  }
  return found;
}

/** Whether one operator in time serves all the unknowns. */
const sharesDerivative = (problem: Problem): boolean => lower(problem).groups.length < 2;

/** What it costs to bring several operators to one time, or to leave one of them to another scheme. */
function sharingLimits(problem: Problem, { scheme, range }: Method): Limit[] {
  const { groups, leaders } = lower(problem);
  const shares = groups.flatMap(({ derivative }, k) => sharesOf(scheme, derivative, problem.time, k === 0));
  const limit = (name: string, order: number): Limit => ({ name, max: order, final: order, sharp: false });
  const orderOf = ({ scheme: own, ...share }: Share): number => {
    const alpha = Math.max(LEAST_ORDER, rankOf({ ...share, stated: [] }, problem.time));
    return peakOrder(own, { greatest: alpha, initial: alpha }, alpha);
  };
  const isShifted = shares.length > 1 && (!hasOnePoint(scheme) || scheme.point(range.greatest) !== 1);
  const lesser = groups.filter((group) => group.terms.some(({ row }) => leaders[row] !== group));
  return [
    ...(isShifted ? [limit("the interpolation of the lower operators in time", 2)] : []),
    ...shares
      .filter((share) => share.scheme !== scheme)
      .map((share) => limit(`${share.scheme.name} on the lower operators`, orderOf(share))),
    ...(takesLower(scheme) ? lesser : [])
      .map(({ derivative }) => rankOf(derivative, problem.time))
      .filter((order) => order <= 1)
      .map((order) => limit("L1 on the lower derivatives", 2 - Math.max(0, order))),
  ];
}

/** The limits of every unknown, each with its own order. */
function limits(problem: Problem, method: Method, grading: number, smoothness: Smoothness): Limit[] {
  if (method.scheme.exactInTime)
    return [{ name: `the scheme ${method.scheme.name}`, max: method.peak, final: method.peak }];
  if (!problem.system && !problem.form)
    return [...limitsOfEquation(problem, problem, method, grading, smoothness), ...sharingLimits(problem, method)];
  const isShared = sharesDerivative(problem);
  const ofRows = equationsOf(problem).flatMap((equation) => {
    const range = alphaRange(leadingOrder(equation), problem.time);
    // A scheme for waves hands the unknowns of lower order to L1.
    const scheme = range.greatest <= 1 && method.range.greatest > 1 ? l1 : method.scheme;
    const own = isShared ? method : { ...method, scheme, range, exponent: range.initial };
    return limitsOfEquation(problem, equation, own, grading, smoothness);
  });
  return [...ofRows, ...sharingLimits(problem, method)];
}

function limitsOfEquation(
  whole: Problem,
  problem: Problem,
  method: Method,
  grading: number,
  smoothness: Smoothness,
): Limit[] {
  const { range, exponent, treatments } = method;
  const powers = solutionPowers(whole, problem, range.initial, smoothness);
  const onset = powers[0] ?? Infinity;
  const regularity = powers.find((power) => !isWhole(power)) ?? Infinity;
  const nonlinear = (treatments.nonlinear ?? treatments.diffusion) !== undefined;
  const context = {
    alpha: range.greatest,
    initialAlpha: range.initial,
    grading,
    regularity,
    onset,
    powers,
    exponent,
    nonlinear,
  };
  const found = [schemeLimit(whole.form ? whole : problem, method, context, smoothness)];
  for (const [term, treatment] of Object.entries(treatments)) {
    const name = `the ${treatment} ${term === "nonlinear" ? "nonlinear term" : term}`;
    // An explicit stage at the last level sees that level rightly under any treatment.
    const part = { name, sharp: !method.scheme.stages };
    if (treatment === "lagged") found.push({ ...part, ...termOrders(1, onset, context) });
    if (treatment === "extrapolated") found.push({ ...part, ...termOrders(2, onset, context) });
    if (treatment === "linearised") found.push({ ...part, ...termOrders(2, 2 * onset, context) });
  }
  found.push(
    ...roughLimits(method, context, smoothness.startDerivatives),
    ...operatorLimits(problem, method, context, smoothness),
  );
  return lower(whole).delays.length === 0 ? found : [...found, ...delayLimits(context, smoothness)];
}

/** The order in time of a whole combination: scheme, treatments, α, grading, delay and the solution's smoothness. */
export function expectedOrder(
  problem: Problem,
  options: MethodOptions = {},
  smoothness: Smoothness = {},
): ExpectedOrder {
  const method = methodFor(problem, options);
  // With the longest step h, the mesh is graded in h as others are in 1/N.
  const shrinking = shrinkingOf(options.timeMesh, problem.time, options.grading ?? 1);
  const { start, longest } = shrinking ?? { start: 1, longest: 0 };
  const found = limits(problem, method, start / (longest || 1), smoothness);
  const [max, final] = (["max", "final"] as const).map((at) => {
    const limit = found.reduce((least, next) => (next[at] < least[at] - 1e-12 ? next : least));
    return { ...limit, order: Number((longest * limit[at]).toPrecision(10)) };
  });
  // With several orders the terms of the error may cancel, or differ too little to be told apart.
  const hasSeveral = !sharesDerivative(problem) || !!problem.form || equationsOf(problem).some(operatorOf);
  const unproven = shrinking
    ? problem.form
      ? "an equation beyond the standard form"
      : equationsOf(problem).map(lackOfTheory).find(Boolean)
    : "a mesh whose steps do not shrink as a power of their number";
  const bounded = hasSeveral || !!options.timeMesh || method.range.variable || found.some(({ name }) => name === ECHO);
  const sharp = !bounded && max.sharp !== false && final.sharp !== false;
  const limitedBy = { max: max.name, final: final.name };
  return { max: max.order, final: final.order, sharp, limitedBy, ...(unproven && { unproven }) };
}

/** Beyond this grading the first step of a long run leaves the range of floating point. */
const STRONGEST = 32;
/** How far to go past a grading at which the order still lacks a factor log N. */
const PAST_THE_LOGARITHM = 1.5;

/** Where a concave order stops rising with the grading, by bisection on its slope. */
function plateau(order: (grading: number) => number): number {
  let [low, high] = [0.5, STRONGEST];
  for (let halving = 0; halving < 50; halving++) {
    const middle = (low + high) / 2;
    if (order(middle + 1e-9) > order(middle) + 1e-14) low = middle;
    else high = middle;
  }
  return Number(high.toPrecision(11));
}

/**
 * The least grading that gives the best order, by default as a maximum over time; 1 for a scheme that needs it.
 * Where the trace of the first steps sets that grading, as it does at the final time and for waves, the error on it
 * has a factor log N. The result is then half as large again.
 */
export function optimalGrading(
  problem: Problem,
  options: MethodOptions = {},
  smoothness: Smoothness = {},
  at: "max" | "final" = "max",
): number {
  const method = methodFor(problem, { ...options, grading: 1 });
  if (method.scheme.meshes === "uniform" || !takesGrading(options.timeMesh)) return 1;
  const plateauAt = (where: typeof at): number =>
    plateau((grading) => Math.min(...limits(problem, method, grading, smoothness).map(({ [where]: order }) => order)));
  const least = plateauAt(at);
  const forTrace = at === "final" ? least : plateauAt("final");
  if (least < 1) return 1;
  return least > forTrace ? least : Math.min(STRONGEST, Number((PAST_THE_LOGARITHM * least).toPrecision(11)));
}
