import { axpy, InputError, norm2 } from "subdiff/core";
import {
  type BasisAxis,
  composeOperators,
  type FinalStateMap,
  type ForwardOperator,
  finalStateMap,
  type LinearUnknown,
  matrixOfAction,
  matrixOperator,
  sobolevBasis,
  sparseOperator,
} from "subdiff/inverse";
import { type Discretisation, discretise, type Problem, SIDES } from "subdiff/schemes";
import type { InverseSetup } from "../problem/loaded.ts";
import { AXES } from "./measurements.ts";
import type { InvertOptions, Recovery } from "./recovery.ts";

export type Edges = NonNullable<InvertOptions["edges"]>;

/** The discrete problem of recovering a source, an initial state or a velocity. */
export interface LinearModel {
  readonly space: Discretisation;
  readonly map: FinalStateMap;
  readonly axes: Recovery["axes"];
  readonly steps: number;
  readonly description: string;
  readonly warnings: readonly string[];
  /** A basis for the unknown, and the map from its coefficients to the final state on the nodes. */
  inBasis(edges: Edges, order: number): { readonly basis: ForwardOperator; readonly operator: ForwardOperator };
}

const MAX_INTERVALS = [1024, 256];
const MAX_STEPS = 2048;
/** In the plane, a model with no adjoint is solved once for each basis function, so it gets few. */
const WAVES_WITHOUT_ADJOINT = 8;

function gridIntervals(problem: Problem, { cells }: InvertOptions, fallback: number): number[] {
  const dimension = problem.domain.length;
  const counts = typeof cells === "object" ? [...cells] : problem.domain.map(() => cells ?? fallback);
  if (counts.length !== dimension)
    throw new InputError(`--cells names ${counts.length} axes, but the domain has ${dimension}.`);
  const limit = MAX_INTERVALS[dimension - 1];
  if (counts.every((count) => Number.isInteger(count / 2) && count >= 4 && count <= limit)) return counts;
  throw new InputError(
    `--cells is ${counts.join("x")}. Give even counts from 4 to ${limit}: an element spans two intervals.`,
  );
}

/** Doubles the steps until the response to a few smooth modes changes by less than the tolerance. */
function chooseSteps(mapOf: (steps: number) => FinalStateMap, probe: Float64Array, plane: boolean): [number, number] {
  const [tolerance, cap] = plane ? [5e-4, 32] : [2e-5, 128];
  let coarse = mapOf(4).apply(probe);
  for (let steps = 4; ; steps *= 2) {
    const fine = mapOf(2 * steps).apply(probe);
    const change = norm2(axpy(-1, fine, coarse)) / (norm2(fine) || 1);
    if (change <= tolerance || steps >= cap) return [steps, change];
    coarse = fine;
  }
}

/** Quadratic elements in space, with their nodes on the result's grid, and extrapolated steps in time. */
export function linearModel(problem: Problem, setup: Omit<InverseSetup, "truth">, options: InvertOptions): LinearModel {
  const { domain, boundary } = problem;
  if (domain.length !== 1 && domain.length !== 2) {
    throw new InputError(`The ${setup.unknown} can be recovered in one or two dimensions, not in ${domain.length}.`);
  }
  if (
    options.steps !== undefined &&
    !(Number.isInteger(options.steps) && options.steps > 0 && options.steps <= MAX_STEPS)
  ) {
    throw new InputError(`--steps is ${options.steps}. Give a whole number from 1 to ${MAX_STEPS}.`);
  }
  const plane = domain.length === 2;
  const mapOn = (on: Discretisation, steps: number): FinalStateMap =>
    finalStateMap(problem, on, { unknown: setup.unknown as LinearUnknown, sourceFactor: setup.sourceFactor, steps });
  const hasAdjoint = mapOn(discretise(problem, { space: "p2", cells: 2 }), 1).adjoint !== undefined;
  const intervals = gridIntervals(problem, options, plane ? (hasAdjoint ? 64 : 24) : 128);
  const space = discretise(problem, { space: "p2", cells: intervals.map((count) => count / 2) });
  const isDirichlet = (side: number): boolean =>
    ((boundary?.[SIDES[side]] ?? boundary?.all)?.kind ?? "dirichlet") === "dirichlet";
  const basisOf = (edges: Edges, order: number, waves: number = Infinity): ForwardOperator => {
    const axis = ([low, high]: readonly number[], k: number): BasisAxis => ({
      length: high - low,
      nodes: intervals[k] + 1,
      ends: edges === "free" ? edges : [isDirichlet(2 * k), isDirichlet(2 * k + 1)],
      waves: Math.min(waves, intervals[k] - 1),
    });
    return sobolevBasis(domain.map(axis), order);
  };

  const smooth = basisOf("zero", 0, 3);
  const probe = smooth.apply(new Float64Array(smooth.columns).fill(1));
  const [steps, timeError] = options.steps ? [options.steps, 0] : chooseSteps((n) => mapOn(space, n), probe, plane);
  const map = mapOn(space, steps);
  const warnings: string[] = [];
  if (timeError > 0.01) {
    warnings.push(
      `The model's error in time is still about ${(100 * timeError).toPrecision(2)} % with --steps ${steps}. Raise it.`,
    );
  }
  if (plane && !hasAdjoint) {
    warnings.push(
      `With coefficients that depend on time or a kernel, the plane is resolved to ${WAVES_WITHOUT_ADJOINT} half-waves a side.`,
    );
  }
  // On a line the whole matrix costs less than the Krylov steps of several bases.
  let nodal: ForwardOperator | undefined = plane && map.adjoint ? { ...map, adjoint: map.adjoint } : undefined;
  return {
    space,
    map,
    steps,
    warnings,
    axes: domain.map(([low, high], k) => ({
      name: AXES[k],
      values: Array.from(
        { length: intervals[k] + 1 },
        (_, i) => low * (1 - i / intervals[k]) + high * (i / intervals[k]),
      ),
    })),
    description: `p2 on ${intervals.map((count) => count + 1).join(" × ")} nodes; ${map.scheme}, extrapolated from ${steps}, ${2 * steps} and ${3 * steps} steps`,
    inBasis(edges, order) {
      if (!plane) nodal ??= matrixOperator(matrixOfAction(map));
      const basis = basisOf(edges, order, nodal ? Infinity : WAVES_WITHOUT_ADJOINT);
      if (nodal) return { basis, operator: composeOperators(nodal, basis) };
      const action = {
        rows: map.rows,
        columns: basis.columns,
        apply: (z: Float64Array): Float64Array => map.apply(basis.apply(z)),
      };
      return { basis, operator: matrixOperator(matrixOfAction(action)) };
    },
  };
}

export function samplingOperator({ space }: LinearModel, points: Float64Array): ForwardOperator {
  return sparseOperator(space.sampler(points));
}
