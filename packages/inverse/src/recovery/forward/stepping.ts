import { gapAround, InputError, lagrangeWeights } from "subdiff/core";
import { expectedOrder, gradedTimes, leadingOrder, type Problem } from "subdiff/schemes";
import type { Resolution } from "./resolution.ts";

/** The levels whose states give that at some time, by cubic interpolation. */
export type Stencil = readonly { readonly level: number; readonly weight: number }[];

/** How a model steps through time, and how it is read between its levels. */
export interface Stepping {
  /** For the solver. A steady problem has none. */
  readonly options: { readonly scheme?: string } & ({ steps: number; grading: number } | { times: Float64Array });
  readonly steps: number;
  readonly times: Float64Array;
  /** Whether the error at a fixed time is of second order. */
  readonly secondOrder: boolean;
  readonly description: string;
  stencil(t: number): Stencil;
}

/**
 * Schemes with their gradings, of which the first that suits is taken. The grading 3 gives Alikhanov's scheme order 2 at
 * fixed times, and damps data that do not fit the boundary.
 */
// biome-ignore format: a line a case
const SCHEMES = {
  waves: [{ scheme: "wave-l1", grading: 1, secondOrder: false }],
  uniform: [{ scheme: "cq-bdf2", grading: 1, secondOrder: true }, { scheme: "l1", grading: 1, secondOrder: false }],
  graded: [{ scheme: "alikhanov", grading: 3, secondOrder: true }, { scheme: "l1", grading: 2, secondOrder: false }],
};

export function isWave(problem: Problem): boolean {
  const order = problem.steady ? 0 : leadingOrder(problem);
  return typeof order === "number" && order > 1;
}

function schemeOf(
  problem: Problem,
  { uniform }: Resolution,
): { scheme?: string; grading: number; secondOrder: boolean } {
  const choices = SCHEMES[isWave(problem) ? "waves" : uniform ? "uniform" : "graded"];
  const suits = ({ scheme, grading }: (typeof choices)[number]): boolean => {
    try {
      return Boolean(expectedOrder(problem, { scheme, grading }));
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  // Where none suits, the solver takes its own default, or says why it cannot.
  return choices.find(suits) ?? { grading: 1, secondOrder: false };
}

function cubic(first: number, at: number, placeOf: (level: number) => number): Stencil {
  const near = [0, 1, 2, 3].map((k) => first + k);
  return lagrangeWeights(near.map(placeOf), at)
    .map((weight, k) => ({ level: near[k], weight }))
    .filter(({ weight }) => weight !== 0);
}

/** A cubic needs three steps, and one more leaves it a choice. */
const LEAST_IN_A_PIECE = 4;
/** Jumps closer than this share of the time count as one, since the steps between them would be lost in rounding. */
const APART = 1e-6;

/**
 * s ↦ the share of a piece that has passed. It starts like s^power, and with `geometric` it grows exponentially from the
 * first measurement on, so that each decade of the data gets equally many steps.
 */
function riseOf(from: number, to: number, power: number, { geometric }: Resolution): (s: number) => number {
  const first = geometric?.times.find((t) => t > from && t < to);
  if (!geometric || first === undefined) return (s) => s ** power;
  const onset = Math.max(geometric.share * (first - from), APART * from);
  const rate = Math.asinh(((to - from) / onset) ** (1 / power));
  return (s) => (Math.sinh(rate * s) / Math.sinh(rate)) ** power;
}

/**
 * A mesh with a level at each jump, and equally many steps between them. The steps shrink quadratically towards a jump
 * from both sides: the solution is singular after it, and a scheme of second order needs neighbours of like length.
 */
function meshAround(
  jumps: readonly number[],
  time: number,
  resolution: Resolution,
  grading: number,
): Pick<Stepping, "steps" | "times" | "stencil"> {
  const ends = [0, ...jumps, time];
  const each = Math.max(LEAST_IN_A_PIECE, Math.ceil(resolution.steps / (jumps.length + 1)));
  const rises = ends.slice(1).map((end, piece) => riseOf(ends[piece], end, piece === 0 ? grading : 2, resolution));
  const times = Float64Array.from({ length: each * (jumps.length + 1) + 1 }, (_, n) => {
    const [piece, s] = [Math.floor(n / each), (n % each) / each];
    if (s === 0) return ends[piece];
    const rise = rises[piece](s);
    return (
      ends[piece] + (ends[piece + 1] - ends[piece]) * (piece === jumps.length ? rise : rise / (rise + (1 - s) ** 2))
    );
  });
  function stencil(t: number): Stencil {
    const start = each * jumps.filter((jump) => jump < t).length;
    const low = start + gapAround(times.subarray(start, start + each + 1), t);
    return cubic(Math.max(start, Math.min(start + each - 3, low - 1)), t, (level) => times[level]);
  }
  return { times, steps: times.length - 1, stencil };
}

export function steppingOf(problem: Problem, resolution: Resolution, allJumps: readonly number[] = []): Stepping {
  const { time } = problem;
  const { steps } = resolution;
  if (problem.steady) {
    const options = { scheme: "none", steps: 0, grading: 1 };
    return {
      options,
      steps: 0,
      times: Float64Array.of(0),
      secondOrder: true,
      description: "steady",
      stencil: () => [{ level: 0, weight: 1 }],
    };
  }
  const { scheme, grading, secondOrder } = schemeOf(problem, resolution);
  const jumps = allJumps.filter((t, k) => Math.min(t - (allJumps[k - 1] ?? 0), time - t) > APART * time);
  if (grading > 1 && (jumps.length > 0 || resolution.geometric)) {
    const mesh = meshAround(jumps, time, resolution, grading);
    const others = jumps.length > 0 ? ` and ${jumps.length} jump${jumps.length > 1 ? "s" : ""}` : "";
    const description = `${scheme} with ${mesh.steps} steps, graded ${resolution.geometric ? "geometrically " : ""}towards t = 0${others}`;
    return { ...mesh, options: { scheme, times: mesh.times }, secondOrder, description };
  }
  return {
    options: { scheme, steps, grading },
    steps,
    times: gradedTimes(time, steps, grading),
    secondOrder,
    description: `${scheme ?? "the default scheme"} with ${steps} steps and grading ${grading}`,
    // On a graded mesh a solution is smoother in the level's number than in t.
    stencil(t) {
      const place = steps * (t / time) ** (1 / grading);
      return cubic(Math.max(0, Math.min(steps - 3, Math.floor(place) - 1)), place, (level) => level);
    },
  };
}
