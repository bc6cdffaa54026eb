import { InputError, SolveError } from "../errors.ts";

export interface ScalarOptions {
  /** Relative to |x|, or near 0 to a thousandth of the interval. */
  readonly tolerance?: number;
  /** The default is 200. */
  readonly maxIterations?: number;
  /** Called after each evaluation. Returning true stops the search. */
  onProgress?(iterate: { readonly iteration: number; readonly x: number; readonly value: number }): unknown;
}

export interface ScalarResult {
  readonly x: number;
  readonly value: number;
  readonly iterations: number;
  readonly stopped: "step" | "max-iterations" | "callback";
  readonly converged: boolean;
}

function checked(f: (x: number) => number, low: number, high: number): (x: number) => number {
  if (!(low < high && Number.isFinite(high - low))) throw new InputError(`[${low}, ${high}] is not a finite interval.`);
  return (x) => {
    const value = f(x);
    if (Number.isNaN(value)) throw new SolveError(`The function is NaN at ${x}.`);
    return value;
  };
}

function outcome(x: number, value: number, iterations: number, stopped: ScalarResult["stopped"]): ScalarResult {
  return { x, value, iterations, stopped, converged: stopped === "step" };
}

/**
 * A root between two points where f differs in sign, by Chandrupatla's method: inverse quadratic interpolation where
 * the three latest points allow it, and bisection elsewhere. The default tolerance is 1e-14.
 */
export function findRoot(
  f: (x: number) => number,
  low: number,
  high: number,
  options: ScalarOptions = {},
): ScalarResult {
  const { tolerance = 1e-14, maxIterations = 200 } = options;
  const at = checked(f, low, high);
  // The root lies between a, the newest point, and b; c is the point dropped last.
  let [a, b, fa, fb] = [low, high, at(low), at(high)];
  if (fa === 0 || fb === 0) return outcome(fa === 0 ? a : b, 0, 0, "step");
  if (fa > 0 === fb > 0) {
    throw new InputError(`The function has one sign at ${low} (${fa}) and at ${high} (${fb}). Widen the interval.`);
  }
  for (let iteration = 1, share = 0.5; ; iteration++) {
    const x = a + share * (b - a);
    const fx = at(x);
    const sameSide = fx > 0 === fa > 0;
    const [c, fc] = sameSide ? [a, fa] : [b, fb];
    if (!sameSide) [b, fb] = [a, fa];
    [a, fa] = [x, fx];
    const [best, value] = Math.abs(fa) < Math.abs(fb) ? [a, fa] : [b, fb];
    const margin = ((tolerance + Number.EPSILON) * Math.max(Math.abs(best), 1e-3 * (high - low))) / Math.abs(b - a);
    if (value === 0 || margin > 0.5) return outcome(best, value, iteration, "step");
    if (options.onProgress?.({ iteration, x: best, value }) === true)
      return outcome(best, value, iteration, "callback");
    if (iteration >= maxIterations) return outcome(best, value, iteration, "max-iterations");
    const [xi, phi] = [(a - b) / (c - b), (fa - fb) / (fc - fb)];
    const interpolated =
      (fa / (fb - fa)) * (fc / (fb - fc)) + ((c - a) / (b - a)) * (fa / (fc - fa)) * (fb / (fc - fb));
    share = phi ** 2 < xi && (1 - phi) ** 2 < 1 - xi ? Math.min(1 - margin, Math.max(margin, interpolated)) : 0.5;
  }
}

const GOLDEN = (3 - Math.sqrt(5)) / 2;

/**
 * A local minimum in an interval, by Brent's method: parabolas through the three best points while they shrink the
 * step, and golden sections otherwise. The default tolerance is 1e-8.
 */
export function minimiseScalar(
  f: (x: number) => number,
  low: number,
  high: number,
  options: ScalarOptions = {},
): ScalarResult {
  const { tolerance = 1e-8, maxIterations = 200 } = options;
  const at = checked(f, low, high);
  const probe = (x: number): { x: number; value: number } => ({ x, value: at(x) });
  let [left, right] = [low, high];
  let best = probe(low + GOLDEN * (high - low));
  let [second, third] = [best, best];
  for (let iteration = 0, step = 0, earlier = 0; ; iteration++) {
    const { x, value } = best;
    const least = (tolerance + Number.EPSILON) * Math.max(Math.abs(x), 1e-3 * (high - low));
    if (Math.max(x - left, right - x) <= 2 * least) return outcome(x, value, iteration, "step");
    if (options.onProgress?.({ iteration, x, value }) === true) return outcome(x, value, iteration, "callback");
    if (iteration >= maxIterations) return outcome(x, value, iteration, "max-iterations");
    const [r, s] = [(x - second.x) * (value - third.value), (x - third.x) * (value - second.value)];
    const vertex = ((x - second.x) * r - (x - third.x) * s) / (2 * (s - r));
    const wider = x - left > right - x ? left - x : right - x;
    if (Math.abs(vertex) < Math.abs(earlier) / 2 && x + vertex > left && x + vertex < right) {
      const cramped = Math.min(x + vertex - left, right - x - vertex) < 2 * least;
      [earlier, step] = [step, cramped ? Math.sign(wider) * least : vertex];
    } else [earlier, step] = [wider, GOLDEN * wider];
    const trial = probe(x + (Math.abs(step) >= least ? step : Math.sign(step || wider) * least));
    const [kept, dropped] = trial.value <= value ? [trial, best] : [best, trial];
    if (dropped.x < kept.x) left = dropped.x;
    else right = dropped.x;
    if (kept === trial || trial.value <= second.value || second === best) [second, third] = [dropped, second];
    else if (trial.value <= third.value || third === best || third === second) third = trial;
    best = kept;
  }
}
