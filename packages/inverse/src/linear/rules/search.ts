import type { PathPoint, RegularizationPath } from "../path.ts";

/** No parameter is sought beyond 10^±150, whose square is still finite. */
const LOG_LIMIT = 150 * Math.LN10;
const MAX_REFINEMENTS = 200;

/** The parameter at a position s, which grows as the regularisation weakens. */
function parameterAt(path: RegularizationPath, s: number): number {
  return path.regularizer.parameter === "weight" ? Math.exp(-s) : Math.round(Math.expm1(Math.max(s, 0)));
}

function positionOf(path: RegularizationPath, parameter: number): number {
  return path.regularizer.parameter === "weight" ? -Math.log(parameter) : Math.log1p(parameter);
}

export interface Crossing {
  readonly parameter: number;
  /** False if even the weakest regularisation, which is then returned, stays above the target. */
  readonly reached: boolean;
}

/**
 * The strongest regularisation at which `measure`, positive and falling as it weakens, is at most `target`: exact for
 * steps below 10¹¹, and otherwise to 11 digits. The bracket doubles, then closes by the Illinois rule in logarithms.
 */
export function firstBelow(path: RegularizationPath, measure: (parameter: number) => number, target: number): Crossing {
  const steps = path.regularizer.parameter === "steps";
  const probe = (parameter: number): { parameter: number; s: number; excess: number } => ({
    parameter,
    s: positionOf(path, parameter),
    excess: Math.max(-50, Math.min(50, Math.log(measure(parameter) / target))),
  });
  let above = probe(parameterAt(path, 0));
  let below = above;
  for (let s = 1; above.excess <= 0 || below.excess > 0; s *= 2) {
    const reach = Math.min(s, LOG_LIMIT);
    if (below.excess > 0) {
      if (s >= 2 * LOG_LIMIT) return { parameter: below.parameter, reached: false };
      [above, below] = [below, probe(parameterAt(path, reach))];
    } else {
      if (steps || s >= 2 * LOG_LIMIT) return { parameter: above.parameter, reached: true };
      [above, below] = [probe(parameterAt(path, -reach)), above];
    }
  }
  let side = 0;
  for (let round = 0; round < MAX_REFINEMENTS; round++) {
    const width = below.s - above.s;
    if (width < 1e-11 || (steps && below.parameter - above.parameter <= 1)) break;
    const share = round % 4 === 3 ? 0.5 : above.excess / (above.excess - below.excess);
    const trial = parameterAt(path, above.s + Math.max(4e-12, Math.min(width - 4e-12, share * width)));
    const next = probe(steps ? Math.max(above.parameter + 1, Math.min(below.parameter - 1, trial)) : trial);
    if (next.excess > 0) {
      if (side > 0) below.excess /= 2;
      [above, side] = [next, 1];
    } else {
      if (side < 0) above.excess /= 2;
      [below, side] = [next, -1];
    }
  }
  return { parameter: below.parameter, reached: true };
}

const SAMPLES = 160;

/**
 * Points in geometric progression from the parameter that first admits `from` of some mode to the one that admits
 * `to` of every mode. Beyond those ends the solution stands still, which a rule might mistake for a good sign.
 */
export function samplePath(path: RegularizationPath, from: number = 0.5, to: number = 0.5): PathPoint[] {
  const end = (pick: (a: number, b: number) => number, admitted: number): number => {
    const left = (parameter: number): number =>
      Math.max(
        0,
        path.remainder(parameter).reduce((a, b) => pick(a, b)),
      );
    const { parameter, reached } = firstBelow(path, left, 1 - admitted);
    // A method that adapts to the data never admits a mode that they lack.
    const last = reached || path.regularizer.parameter === "weight" ? parameter : path.values.length;
    return positionOf(path, last);
  };
  const first = end(Math.min, from);
  const span = Math.max(0, end(Math.max, to) - first);
  const parameters = Array.from({ length: SAMPLES + 1 }, (_, k) => parameterAt(path, first + (span * k) / SAMPLES));
  return [...new Set(parameters)].map((parameter) => path.at(parameter));
}

/** The index of the least score; the first of equals. */
export function leastIndex(scores: readonly number[]): number {
  return scores.reduce((best, score, k) => (score < scores[best] ? k : best), 0);
}

/** The parameter with the least score: the best of `points`, refined twice between its neighbours. */
export function minimiseOnPath(
  path: RegularizationPath,
  points: readonly PathPoint[],
  score: (point: PathPoint) => number,
): number {
  let candidates = points;
  for (let round = 0; ; round++) {
    const best = leastIndex(candidates.map(score));
    if (round === 2) return candidates[best].parameter;
    const [low, middle, high] = [best - 1, best, best + 1].map((k) =>
      positionOf(path, (candidates[k] ?? candidates[best]).parameter),
    );
    candidates = Array.from({ length: 13 }, (_, k) => {
      const s = middle + ((k - 6) / 6) * (k < 6 ? middle - low : high - middle);
      return path.at(parameterAt(path, s));
    });
  }
}
