import { axpy, InputError, median, normMax } from "subdiff/core";
import { dataMove, lower } from "../form/lower.ts";
import { initialLoad } from "../march/initial-terms.ts";
import { type Posed, pose } from "../march/pose.ts";
import type { Problem } from "../problem.ts";
import type { Discretisation, Projection } from "../space/space.ts";
import { dataBasis } from "./data.ts";
import {
  addPolynomial,
  addYoungest,
  convolution,
  exponential,
  noRightSides,
  type RightSides,
  YOUNGEST,
  youngestAge,
} from "./duhamel.ts";
import { type Complex, type ContourNode, hyperbola, times, WINDOW } from "./hyperbola.ts";
import { krylovResponder, suitsKrylov } from "./krylov-responder.ts";
import { addReal, poleWatch } from "./poles.ts";
import { nodalResponder, type Responder, type Symbols } from "./responder.ts";
import { contourMisfit, transformOf, waveOrder } from "./transforms.ts";

export interface ContourOptions {
  /** Above 0, and up to the final time, which is the default. */
  readonly times?: ArrayLike<number>;
  readonly start?: Projection;
  /** The points of the rule in time for data that move, per unit of its argument. The rule starts at 12, and refines itself. */
  readonly density?: number;
  /** Is called before each system is solved. It may throw, to end a solve that takes too long. */
  onNode?(): void;
}

export interface ContourSolution {
  /** The state at each of the times, with no error in time. */
  readonly states: readonly Float64Array[];
  /**
   * The greatest distance to the states by half the nodes and half the points, as a share of the size of u. Where all
   * is smooth, the error is near its square. It also counts the poles that lie outside the contour.
   */
  readonly doubt: number;
  /** Whether the doubt is so small that the states have about ten digits or more. */
  readonly isTrusted: boolean;
}

export const LEAST_DENSITY = 12;
const TRUSTED = 1e-6;
/**
 * For `poleWatch`. Real poles are near, so a steep test function finds them on the nodes that are there. Those of a
 * wave may lie far out, which needs a flat one, and a contour that reaches so many times further.
 */
const WATCH = { symmetric: { power: 6, reach: 1 }, general: { power: 3, reach: 1000 } };

/** What keeps the contour method from a problem, if anything does. */
export function contourObstacle(shown: Discretisation, problem: Problem): string | undefined {
  const { nonlinear, varies, integral, timeMatrices = [] } = shown.whole ?? shown;
  return contourMisfit(problem, lower(problem), {
    nonlinear: !!nonlinear || varies.state,
    varies: varies.time || timeMatrices.some((matrix) => matrix.varies),
    kernel: !!integral,
  });
}

const sectorOf = (problem: Problem): number => Math.PI / Math.max(1, waveOrder(lower(problem)));

/** The contour for the ages from time/WINDOW^(rank + 1) to time/WINDOW^rank, with what each state wants of it. */
interface Window {
  readonly nodes: readonly ContourNode[];
  readonly longest: number;
  /** `age` is that of the initial data, where it falls in this window. */
  readonly wanted: Map<number, RightSides & { age?: number }>;
}

/** An age that is a window's end up to rounding belongs to either side. */
const ROUNDING = 1e-9;

/** Shares out each state's integral over the ages among the windows. */
function planWindows(
  problem: Problem,
  data: ReturnType<typeof dataBasis>,
  moments: readonly number[],
  density: number,
): Window[] {
  const windows = new Map<number, Window>();
  const sector = sectorOf(problem);
  const oldest = (rank: number): number => problem.time / WINDOW ** rank;
  function entry(rank: number, state: number): [readonly ContourNode[], RightSides & { age?: number }] {
    const window = windows.get(rank) ?? {
      nodes: hyperbola(oldest(rank), sector),
      longest: oldest(rank),
      wanted: new Map(),
    };
    windows.set(rank, window);
    const sides = window.wanted.get(state) ?? noRightSides(window.nodes);
    window.wanted.set(state, sides);
    return [window.nodes, sides];
  }
  const constant = dataMove(lower(problem)) ? undefined : data.at(problem.time);
  for (const [state, t] of moments.entries()) {
    let rank = Math.floor(Math.log(problem.time / t) / Math.log(WINDOW) + ROUNDING);
    let [nodes, sides] = entry(rank, state);
    sides.age = t;
    if (constant) {
      for (const sums of [sides.fine, sides.coarse]) addPolynomial(sums, nodes, t, [constant]);
      continue;
    }
    const youngest = youngestAge(data, t);
    for (let old = t; old > youngest * (1 + ROUNDING); old = oldest(++rank)) {
      [nodes, sides] = entry(rank, state);
      Object.assign(sides, convolution(nodes, data, { t, old, young: Math.max(youngest, oldest(rank + 1)), density }));
    }
    addYoungest(sides, nodes, data, t, youngest);
  }
  return [...windows.values()];
}

function responderOf(
  { space, evolution }: Posed,
  data: readonly Float64Array[],
  windows: readonly Window[],
  symbolsAt: (z: Complex) => readonly Symbols[],
): Responder {
  const { parts = [], initial, velocity } = evolution;
  const excitation = {
    masses: parts.map(({ matrix }) => matrix?.at(0) ?? space.mass),
    starts: [initial, velocity].map((start) => start ?? new Float64Array(space.size)),
    data,
  };
  if (!suitsKrylov(space, excitation)) return nodalResponder(space, excitation);
  const sizes = windows.flatMap(({ nodes }) => nodes.map(({ z }) => Math.hypot(...symbolsAt(z)[0].shift)));
  return krylovResponder(space, excitation, median(sizes));
}

/**
 * The solution of a linear problem with steady coefficients on these cells, exact in time. It inverts the Laplace
 * transform by the trapezoid rule on hyperbolas, and needs no smoothness of the data in space.
 */
export function solveByContour(shown: Discretisation, problem: Problem, options: ContourOptions = {}): ContourSolution {
  const obstacle = contourObstacle(shown, problem);
  if (obstacle) throw new InputError(`The contour method does not take ${obstacle}. Use a scheme that steps in time.`);
  const { start, density = LEAST_DENSITY } = options;
  const moments = Array.from(options.times ?? [problem.time]);
  const stray = moments.find((t) => !(t > 0 && t <= problem.time * (1 + ROUNDING)));
  if (stray !== undefined)
    throw new InputError(`The contour method needs times in (0, ${problem.time}], not ${stray}.`);
  const posed = pose(shown, problem, start);
  const { space, evolution } = posed;
  const { parts = [] } = evolution;
  const shortest = YOUNGEST[0] * moments.reduce((a, b) => Math.min(a, b), problem.time);
  const transforms = parts.flatMap(({ derivative }) => transformOf(derivative, shortest, problem.time) ?? []);
  if (transforms.length < parts.length)
    throw new InputError(
      "The contour method does not find the Laplace transform of the memory kernel at such short times.",
    );
  const data = dataBasis(space, initialLoad(space, evolution));
  const windows = planWindows(problem, data, moments, density);
  const symbolsAt = (z: Complex): Symbols[] =>
    transforms.map((transform) => {
      const { ofState, ofVelocity } = transform(z);
      return { shift: times(z, ofState), ofStarts: [ofState, ofVelocity] };
    });
  const responder = responderOf(posed, data.vectors, windows, symbolsAt);
  const [fine, coarse] = [0, 1].map(() => moments.map(() => new Float64Array(space.size)));
  const latest = Math.max(...windows.map(({ longest }) => longest));
  const { power, reach } = WATCH[space.symmetric ? "symmetric" : "general"];
  const watch = poleWatch(latest, power);
  for (const { nodes, wanted, longest } of windows) {
    for (const [j, { z, weight }] of (longest === latest
      ? hyperbola(longest, sectorOf(problem), reach)
      : nodes
    ).entries()) {
      options.onNode?.();
      const answers = responder.respond(symbolsAt(z));
      if (longest === latest) watch.add({ z, weight }, answers);
      if (j >= nodes.length) continue;
      const [toStart, ...toData] = answers;
      const add = (scaled: Complex, age: number | undefined, sums: readonly number[], out: Float64Array): void => {
        if (age) addReal(times(scaled, exponential(z, age)), toStart, out);
        for (let m = 0; 2 * m < sums.length; m++)
          addReal(times(scaled, [sums[2 * m], sums[2 * m + 1]]), toData[m], out);
      };
      for (const [state, sides] of wanted) {
        add(weight, sides.age, sides.fine[j], fine[state]);
        if (j % 2 === 0) add(times(weight, [2, 0]), sides.age, sides.coarse[j], coarse[state]);
      }
    }
  }
  let [gap, size] = [0, normMax(posed.evolution.initial ?? new Float64Array(0))];
  const states = fine.map(responder.state);
  for (const [k, state] of states.entries()) {
    gap = Math.max(gap, normMax(axpy(-1, state, responder.state(coarse[k]))));
    space.dirichlet(moments[k], state);
    size = Math.max(size, normMax(state));
  }
  const doubt = Math.max(gap === 0 ? 0 : gap / size, watch.missed());
  const isUnsettled = windows.some(({ wanted }) => [...wanted.values()].some((sides) => sides.isUnsettled));
  return {
    states: shown.whole ? states.map((state) => state.slice(0, shown.size)) : states,
    doubt,
    isTrusted: doubt <= TRUSTED && !isUnsettled,
  };
}
