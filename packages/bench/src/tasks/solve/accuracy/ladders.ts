import { SolveError } from "subdiff/core";
import type { Problem, SolveOptions } from "subdiff/schemes";
import { refine } from "../../../judge/refine.ts";
import { distance } from "../../../runs/distance.ts";
import { type Count, type Resolution, refined } from "../../../runs/resolution.ts";
import { orBreakdown, type Runs } from "../../../runs/runs.ts";
import { losesWave, outrunGrowth } from "../modes.ts";
import { attempt, gapOnTheWay, ON_THE_WAY, type Trial } from "../trial.ts";

/** Refines the cells or the steps of one method, until the changes say that its error is below a target. */

/** One method at work. */
export interface Workshop {
  readonly problem: Problem;
  readonly method: SolveOptions;
  readonly runs: Runs;
  /** No error is believed to fall by a smaller factor from one level to the next, since one small change may be chance. */
  readonly fastest: Readonly<Record<Count, number>>;
  /** The next finer resolution. */
  finer(resolution: Resolution, name: Count): Resolution;
  /** The resolution that checks a result, which is finer in every count. */
  check(resolution: Resolution): Resolution;
  /** The given one, with as many steps as an explicit scheme needs. */
  stable(resolution: Resolution): Resolution;
  /** About how many seconds a run takes, and how many are left. */
  cost(resolution: Resolution): number;
  secondsLeft(): number;
  /** A run or its breakdown. There is none if it would overdraw the budget by much, or has done so. */
  within(resolution: Resolution): Trial | SolveError | undefined;
  /** Whether a ladder that cannot reach its target ends at once, so that another method can be tried. */
  givesUp(name: Count): boolean;
}

export interface Climbed {
  readonly resolution: Resolution;
  /** Its error from this count, as a share of u. Infinity where the levels do not converge. */
  readonly error: number;
  /** The factor by which that error falls from level to level. */
  readonly ratio: number;
  readonly isRounding: boolean;
  /** Whether the budget allowed too few levels to tell anything. */
  readonly isCutShort: boolean;
  readonly breakdown?: SolveError;
}

/** Changes that fall more slowly than this say nothing of the error. */
const SLOWEST = 0.85;
/** Changes that stop falling below this share of u are rounding. */
const ROUNDING = 1e-10;
/** A run that breaks down on this many levels in turn does not do so for their coarseness. */
const MOST_BREAKDOWNS = 10;

/** The greatest change at the coarser run's nodes, as a share of the greatest |u| at the final time. */
export const change = (coarse: Trial, fine: Trial): number =>
  distance(coarse, fine, { at: "final", norm: "max" }) / fine.scale;

/** Steps that damp a motion away agree with each other, so their agreement counts for nothing. */
function isAstray({ problem }: Workshop, coarse: Trial, fine: Trial, target: number): boolean {
  return (
    gapOnTheWay(problem, coarse, fine).share > ON_THE_WAY ||
    losesWave(problem, fine, target) ||
    outrunGrowth(problem, fine) !== undefined
  );
}

/** The error of the last level, from the changes up to it: the rest of their geometric series. */
function extrapolated(changes: readonly number[], fastest: number): Pick<Climbed, "error" | "ratio" | "isRounding"> {
  const [before, last] = changes.slice(-2);
  const ratio = last / before;
  if (Math.max(before, last) <= ROUNDING && !(ratio < SLOWEST)) return { error: last, ratio: 0.5, isRounding: true };
  if (!(ratio < SLOWEST && before < Infinity)) return { error: Infinity, ratio: 1, isRounding: false };
  const believed = Math.max(ratio, fastest);
  return { error: (before * believed ** 2) / (1 - believed), ratio: believed, isRounding: false };
}

export function climb(shop: Workshop, start: Resolution, name: Count, target: number): Climbed {
  const rungs = [start];
  const rung = (k: number): Resolution => {
    rungs[k] ??= shop.finer(rung(k - 1), name);
    return rungs[k];
  };
  const trials: (Trial | SolveError)[] = [];
  function trial(k: number): Trial | SolveError | undefined {
    if (trials[k]) return trials[k];
    rungs.splice(k, Infinity, shop.stable(rung(k)));
    // Without its first level a ladder would have no result.
    const made = k === 0 ? orBreakdown(() => attempt(shop.runs, rungs[k])) : shop.within(rungs[k]);
    if (made) trials[k] = made;
    return made;
  }

  function changeAt(k: number): number | undefined {
    const [coarse, fine] = [trial(k - 1), trial(k)];
    if (!coarse || !fine) return undefined;
    if (coarse instanceof SolveError || fine instanceof SolveError) return Infinity;
    return name === "steps" && isAstray(shop, coarse, fine, target) ? Infinity : change(coarse, fine);
  }

  /** The level must be paid for, and so must the finer run that will check it. */
  const isAffordable = (k: number): boolean =>
    shop.cost(rung(k)) + shop.cost(shop.check(rung(k))) <= shop.secondsLeft();

  function next({ error, ratio, isRounding }: Climbed, levels: readonly number[]): number[] | undefined {
    const k = levels.length;
    const breakdowns = trials.slice(-MOST_BREAKDOWNS).filter((each) => each instanceof SolveError).length;
    if (error <= target || isRounding || breakdowns === MOST_BREAKDOWNS || !isAffordable(k + 1)) return undefined;
    // The first ratios are often worse than the later ones, so the forecast is kind.
    const needed = error < Infinity && k >= 3 ? Math.log(target / error) / Math.log(ratio / 1.5) : 0;
    return shop.givesUp(name) && !isAffordable(k + Math.min(40, Math.ceil(needed))) ? undefined : [...levels, k + 1];
  }

  return refine(changeAt, {
    first: [1, 2],
    judge({ error: changes }): Climbed {
      const [k, found] = [changes.length, extrapolated(changes, shop.fastest[name])];
      const last = trial(k);
      // A coarser level that meets the target is cheaper to repeat, and has been checked already.
      const above = (j: number): number => changes.slice(j).reduce((sum, each) => sum + each, found.error);
      const enough = [...changes.keys()].find((j) => above(j) <= target) ?? k;
      const breakdown = last instanceof SolveError ? last : undefined;
      return { ...found, resolution: rung(enough), error: above(enough), breakdown, isCutShort: k < 2 };
    },
    next,
  }).seen;
}

/** Multiplies a count, or for a space that converges exponentially takes the next of 4, 6, 8, 12, 16 and so on. */
export function finerBy(isExponential: boolean, resolution: Resolution, name: Count, factor = 2): Resolution {
  if (name === "steps" || !isExponential) return refined(resolution, name, factor);
  return { ...resolution, cells: resolution.cells.map((n) => 2 * Math.ceil(n % 3 === 0 ? (2 * n) / 3 : (3 * n) / 4)) };
}
