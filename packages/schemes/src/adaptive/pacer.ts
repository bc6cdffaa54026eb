import { normMax, SolveError } from "subdiff/core";
import { gradedTimes } from "../time/mesh.ts";
import type { StepController } from "./controller.ts";

/** Writes the mesh of a march while the time loop runs on it. */
export interface Pacer {
  /** Room for the levels. Its last entry is the final time, and those after the current step mean nothing. */
  readonly times: Float64Array;
  /** Sets times[n], by trying step n from the level u until the controller keeps it. False if there is no room left. */
  settle(n: number, u: Float64Array, tryStep: () => Float64Array): boolean;
}

export interface Pacing {
  readonly controller: StepController;
  /** Ascending times on which a step must end. The last is the final time. */
  readonly stops: readonly number[];
  readonly degree: number;
  /** What the greatest |u| is believed to be. */
  readonly scale: number;
  /** What the greatest |uₜ| from a time on is believed to be, where errors are magnified with it. */
  fastestFrom?(time: number): number;
  readonly room: number;
}

/** What a march has shown of u. */
export interface Observed {
  greatest(): number;
  /** The greatest change of u in each step, over the length of the step. */
  readonly speeds: readonly number[];
}

/** The bounds on the factor from one try to the next, and that factor after a breakdown. */
const [MOST_GROWTH, LEAST_FACTOR, AFTER_BREAKDOWN] = [2, 0.1, 0.25];
/** The longest step, as a share of the final time. */
const LONGEST = 1 / 8;
/**
 * A step of this share of its time, or at first of the final time, is kept whatever its error. So the steps cannot lock
 * at a jump. Many such steps in turn mean that u is not merely rough.
 */
const [SHORTEST, SHORTEST_FIRST, MOST_FORCED] = [1e-10, 1e-40, 200];
const KEPT_LEVELS = 3;
/** It costs about a hundred times the steps. */
const MOST_MAGNIFICATION = 1e6;

function greatestChange(from: Float64Array, to: Float64Array): number {
  let greatest = 0;
  for (let i = 0; i < from.length; i++) greatest = Math.max(greatest, Math.abs(to[i] - from[i]));
  return greatest;
}

export function createPacer({
  controller,
  stops,
  degree,
  scale: believed,
  fastestFrom,
  room,
}: Pacing): Pacer & Observed {
  const end = stops[stops.length - 1];
  // Uneven, so that nothing takes the mesh for a uniform one.
  const times = gradedTimes(end, room, 2);
  const levels: Float64Array[] = [];
  const speeds: number[] = [];
  let [length, greatest, forced] = [(LONGEST * end) / 4, 0, 0];

  /** The end of a step of about `length`. Two halves before a stop are better than a whole step and a sliver. */
  function endOfStep(from: number): number {
    const stop = stops.find((time) => time > from) ?? end;
    const left = stop - from;
    return left <= 1.1 * length ? stop : from + Math.min(length, left / 2);
  }

  function settle(n: number, u: Float64Array, tryStep: () => Float64Array): boolean {
    if (n >= room) return false;
    const oldest = levels.length === KEPT_LEVELS ? levels.shift() : undefined;
    oldest?.set(u);
    levels.push(oldest ?? u.slice());
    greatest = Math.max(greatest, normMax(u));
    const from = times[n - 1];
    const shortest = Math.max(SHORTEST * from, SHORTEST_FIRST * end);
    for (let tries = 0; ; tries++) {
      length = Math.min(LONGEST * end, Math.max(shortest, length));
      const isForced = length === shortest;
      times[n] = endOfStep(from);
      const step = times[n] - from;
      let level: Float64Array;
      try {
        level = tryStep();
      } catch (error) {
        if (isForced || !(error instanceof SolveError)) throw error;
        length = AFTER_BREAKDOWN * step;
        continue;
      }
      const size = Math.max(greatest, normMax(level));
      const tried = { times: [...times.subarray(n - levels.length, n + 1)], levels: [...levels, level] };
      const speed = greatestChange(u, level) / step;
      const magnification = Math.min(MOST_MAGNIFICATION, Math.max(1, (fastestFrom?.(times[n]) ?? 0) / speed || 1));
      const { accept, factor } = controller.judge({ ...tried, degree, scale: Math.max(believed, size), magnification });
      const most = !accept ? 0.8 : tries > 0 ? 1 : MOST_GROWTH;
      length = step * Math.min(most, Math.max(LEAST_FACTOR, factor || 0));
      if (!accept && !isForced) continue;
      forced = isForced ? forced + 1 : 0;
      if (forced > MOST_FORCED)
        throw new SolveError(
          `Even the shortest steps cannot follow u, whose size is ${size.toPrecision(3)}. It seems to blow up.`,
        );
      greatest = size;
      speeds.push(speed);
      return true;
    }
  }

  return { times, settle, speeds, greatest: () => greatest };
}
