import { gapAround, normMax, SolveError } from "subdiff/core";
import { dataMove, lower } from "../form/lower.ts";
import { schemeFor } from "../form/obstacles.ts";
import { stableStep } from "../march/guard.ts";
import { methodOn, pacedMarch } from "../march/march.ts";
import type { SolveOptions } from "../march/options.ts";
import { pose } from "../march/pose.ts";
import type { Problem } from "../problem.ts";
import type { Discretisation } from "../space/space.ts";
import { schemes } from "../time/schemes.ts";
import type { TimeMesh } from "../time/time-mesh.ts";
import { interpolationController } from "./controller.ts";
import { createPacer, type Pacing } from "./pacer.ts";
import { keepsRatios, type Ratios, regraded } from "./regrade.ts";

/** A march that runs out of room starts again with more. */
const ROOMS = [2 ** 11, 2 ** 14, 2 ** 17];
/** A march is repeated if it took u or its speed to be this many times larger or smaller than it is. */
const [MISJUDGED, MOST_ROUNDS] = [3, 4];
const ANY_RATIO: Ratios = [0, Infinity];

/** The next march may meet an event later than this one did, by this factor on its time. */
const LATER = 1.1;

interface Marched {
  readonly times: Float64Array;
  readonly speeds: readonly number[];
  readonly greatest: number;
}

/** The greatest speed of u from each time on. Missing where u never speeds up much. */
function laterSpeeds({ times, speeds }: Marched): Pacing["fastestFrom"] {
  const fastest = [...speeds];
  for (let k = fastest.length - 2; k >= 0; k--) fastest[k] = Math.max(fastest[k], fastest[k + 1]);
  if (speeds.every((speed, k) => fastest[k] <= MISJUDGED * speed)) return undefined;
  return (time) => fastest[gapAround(times, time / LATER)];
}

/**
 * The mesh that `timeMesh` stands for. An adaptive one is found by a march in which the controller accepts or rejects each
 * step, and comes back as its points, within the scheme's step ratios and its stable step.
 *
 * A contributed scheme may read its whole mesh ahead, and one with stages cannot try a step again. For those the default
 * scheme finds the steps.
 */
export function adaptedMesh(space: Discretisation, problem: Problem, options: SolveOptions): TimeMesh | undefined {
  const { timeMesh, start, steps, nonlinear, diffusion, kernel, exponent } = options;
  if (timeMesh?.kind !== "adaptive" || problem.steady) return timeMesh;
  const { tolerance, controller = interpolationController(tolerance), stops = [] } = timeMesh;
  const whole = space.whole ?? space;
  const { evolution } = pose(whole, problem, start);
  const asked = schemeFor(problem, options);
  const own = methodOn(whole, evolution, { scheme: asked }, false);
  const { scheme } = own;
  const isOwn = schemes.includes(asked) && !scheme.stages && !scheme.exactInTime && !scheme.stabilityLimit;
  const leader = isOwn ? asked : schemeFor(problem, { timeMesh });
  const method = { scheme: leader, nonlinear, diffusion, kernel, exponent };
  const pacing = {
    controller,
    stops: [...[...new Set(stops)].filter((t) => t > 0 && t < problem.time).sort((a, b) => a - b), problem.time],
    degree: methodOn(whole, evolution, method, false).peak >= 2 ? 2 : 1,
  };

  function marched(scale: number, fastestFrom?: Pacing["fastestFrom"]): Marched {
    for (const room of ROOMS) {
      const pacer = createPacer({ ...pacing, scale, fastestFrom, room });
      const { settings, time } = pacedMarch(whole, evolution, method, pacer);
      const { times, speeds, greatest } = pacer;
      if (time === problem.time) return { times: times.slice(0, settings.steps + 1), speeds, greatest: greatest() };
    }
    throw new SolveError(
      `Adaptive steps would number over ${ROOMS.at(-1)}. Raise their tolerance, or shorten the time.`,
    );
  }

  // A nonlinear term may magnify a small state, so errors count against the size that u has had so far. Otherwise they
  // count against its greatest size, which a first march finds by keeping every step that does not break down.
  const state = evolution.initial ?? new Float64Array(whole.size);
  let scale = whole.nonlinear && normMax(state) > 0 ? 0 : Infinity;
  let found = marched(scale);
  for (let round = 0; round < MOST_ROUNDS && scale > 0; round++) {
    if (scale <= MISJUDGED * found.greatest && found.greatest <= MISJUDGED * scale) break;
    scale = found.greatest || Number.MIN_VALUE;
    found = marched(scale);
  }
  // Under steady data a nonlinear solution may creep and then jump. The creeping decides when, so it needs more care.
  const lowered = lower(problem);
  const isLeftAlone = pacing.stops.length === 1 && lowered.delays.length === 0 && !dataMove(lowered);
  const fastestFrom = whole.nonlinear && isLeftAlone ? laterSpeeds(found) : undefined;
  if (fastestFrom) found = marched(scale, fastestFrom);
  const longest = scheme.stabilityLimit ? 0.99 * stableStep(whole, own)(whole.stiffness(0, state)) : Infinity;
  const { stepRatios = ANY_RATIO } = scheme;
  const fitted =
    longest === Infinity && keepsRatios(found.times, stepRatios)
      ? found.times
      : regraded(found.times, stepRatios, longest, pacing);
  const times =
    steps !== undefined && steps < fitted.length - 1 ? regraded(found.times, stepRatios, longest, { steps }) : fitted;
  return { kind: "points", times, name: controller.name };
}
