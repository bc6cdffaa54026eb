import { InputError } from "subdiff/core";
import type { Problem } from "../problem.ts";
import type { OrderContext, Orders } from "../time/scheme.ts";
import { chooseMethod, type Method } from "./method.ts";
import type { MethodOptions } from "./options.ts";

/** How the solution behaves in time. With nothing given, it is taken to be what smooth data generally produce. */
export interface Smoothness {
  /** The powers of t in u − u(0) near 0, whole ones included. The first few are enough. */
  readonly powers?: readonly number[];
  /** In place of `powers`: u = smooth + t^regularity·smooth, with no coefficient zero. Infinity if u is smooth. */
  readonly regularity?: number;
  /** Whether a delay repeats the start's singularity at its multiples. The default is true if nothing else is given. */
  readonly echoes?: boolean;
}

export interface ExpectedOrder extends Orders {
  /** False where the orders are only known to be lower bounds. */
  readonly sharp: boolean;
  /** What sets each order: the scheme, a treatment or the delay. */
  readonly limitedBy: { readonly max: string; readonly final: string };
}

const isWhole = (power: number): boolean => Math.abs(power - Math.round(power)) < 1e-9;

function solutionPowers(problem: Problem, alpha: number, { powers, regularity }: Smoothness): number[] {
  const shifts = [0, 1, 2, 3, 4, 5];
  const whole = shifts.map((k) => k + 1);
  const generic = [...whole.flatMap((k) => [k * alpha, 1 + k * alpha]), ...(problem.velocity ? [1] : [])];
  const all = powers ?? (regularity === undefined ? generic : [...whole, ...shifts.map((k) => regularity + k)]);
  const bad = all.find((power) => !(power >= 0));
  if (bad !== undefined) throw new InputError(`A power of t in the solution cannot be ${bad}.`);
  return all.filter((power) => power > 0 && power < Infinity).sort((a, b) => a - b);
}

/**
 * A term that sees the state with an error O(τ^limit), and O(t₁^first) in the first step. That step passes the error
 * on multiplied by t₁^α, and leaves its integral as a trace.
 */
function termOrders(limit: number, first: number, { grading, initialAlpha }: OrderContext): Orders {
  const final = Math.min(limit, grading * (first + 1));
  return { max: Math.min(final, grading * (first + initialAlpha)), final };
}

function limits(problem: Problem, method: Method, grading: number, smoothness: Smoothness): [string, Orders][] {
  const { scheme, range, exponent, treatments } = method;
  const powers = solutionPowers(problem, range.initial, smoothness);
  const onset = powers[0] ?? Infinity;
  const regularity = powers.find((power) => !isWhole(power)) ?? Infinity;
  const context = { alpha: range.greatest, initialAlpha: range.initial, grading, regularity, onset, powers, exponent };
  const found: [string, Orders][] = [[`the scheme ${scheme.name}`, scheme.order(context)]];
  for (const [term, treatment] of Object.entries(treatments)) {
    const name = `the ${treatment} ${term === "nonlinear" ? "nonlinear term" : term}`;
    if (treatment === "lagged") found.push([name, termOrders(1, onset, context)]);
    if (treatment === "extrapolated") found.push([name, termOrders(2, onset, context)]);
    if (treatment === "linearised") found.push([name, termOrders(2, 2 * onset, context)]);
  }
  const { echoes = smoothness.powers === undefined && smoothness.regularity === undefined } = smoothness;
  if (problem.delay !== undefined && echoes) {
    // The mesh is graded towards 0 only, so it meets the echo t^(onset + α) with uniform steps.
    found.push(["the singularity at the delay", termOrders(Infinity, onset, { ...context, grading: 1 })]);
  }
  return found;
}

function methodFor(problem: Problem, options: MethodOptions): Method {
  const { nonlinear, diffusion, kernel } = problem;
  const has = {
    nonlinear: !!nonlinear,
    kernel: !!kernel,
    diffusion: typeof diffusion === "object" && "ofState" in diffusion,
  };
  return chooseMethod(problem, has, options, (options.grading ?? 1) === 1);
}

/** The order in time of a whole combination: scheme, treatments, α, grading, delay and the solution's smoothness. */
export function expectedOrder(
  problem: Problem,
  options: MethodOptions = {},
  smoothness: Smoothness = {},
): ExpectedOrder {
  const method = methodFor(problem, options);
  const found = limits(problem, method, options.grading ?? 1, smoothness);
  const [max, final] = (["max", "final"] as const).map((at) => {
    const [name, orders] = found.reduce((least, next) => (next[1][at] < least[1][at] - 1e-12 ? next : least));
    return { name, order: Number(orders[at].toPrecision(12)) };
  });
  const sharp = !method.range.variable && !found.some(([name]) => name.endsWith("delay"));
  return { max: max.order, final: final.order, sharp, limitedBy: { max: max.name, final: final.name } };
}

/** The least grading that gives the best order, by default as a maximum over time; 1 for a scheme that needs it. */
export function optimalGrading(
  problem: Problem,
  options: MethodOptions = {},
  smoothness: Smoothness = {},
  at: keyof Orders = "max",
): number {
  const method = methodFor(problem, { ...options, grading: 1 });
  if (method.scheme.meshes === "uniform") return 1;
  const order = (grading: number): number =>
    Math.min(...limits(problem, method, grading, smoothness).map(([, orders]) => orders[at]));
  // The order is concave in the grading, so a bisection on its slope finds where it stops rising. Beyond 32, the first
  // step of a long run leaves the range of floating point.
  const rises = (grading: number): boolean => order(grading + 1e-9) > order(grading) + 1e-14;
  let [low, high] = [1, 32];
  for (let halving = 0; halving < 50; halving++) {
    const middle = (low + high) / 2;
    if (rises(middle)) low = middle;
    else high = middle;
  }
  return Number(high.toPrecision(11));
}
