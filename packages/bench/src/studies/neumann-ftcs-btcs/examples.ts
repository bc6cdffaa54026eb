import {
  type Discretisation,
  discretise,
  type Field,
  fieldFunction,
  type Problem,
  solveOn,
  type TimeFunction,
} from "subdiff/schemes";

const { PI, cos, exp, sin } = Math;

export const SCHEMES = { FTCS: "forward-euler", BTCS: "backward-euler" } as const;
export type SchemeName = keyof typeof SCHEMES;
export const SCHEME_NAMES: readonly SchemeName[] = ["FTCS", "BTCS"];

/** The node counts of the paper's ladder. Its steps are τ = h²/2. */
export const NODES = [6, 11, 21, 41, 81, 161];

/** `left` and `right` are the slopes uₓ at the ends, and not outward fluxes. */
export interface Example {
  readonly exact: Field;
  readonly left: TimeFunction;
  readonly right: TimeFunction;
  readonly source?: Field;
}

const decay = (t: number): number => exp(-PI * PI * t);

/** The four solutions of the paper, each with the data that it satisfies. */
export const EXAMPLES: readonly Example[] = [
  { exact: (x, _y, _z, t) => decay(t) * sin(PI * x), left: (t) => PI * decay(t), right: (t) => -PI * decay(t) },
  {
    exact: (x, _y, _z, t) => exp(x - t),
    left: (t) => exp(-t),
    right: (t) => exp(1 - t),
    source: { terms: [{ time: (t) => -2 * exp(-t), space: (x) => exp(x) }] },
  },
  {
    exact: (x, _y, _z, t) => (t ** 3 * x) / 3 + exp(-t) * sin(x),
    left: (t) => t ** 3 / 3 + exp(-t),
    right: (t) => t ** 3 / 3 + exp(-t) * cos(1),
    source: { terms: [{ time: (t) => t * t, space: (x) => x }] },
  },
  {
    exact: (x, _y, _z, t) => x * x + x * t + decay(t / 2) * cos(PI * x),
    left: (t) => t,
    right: (t) => 2 + t,
    source: {
      terms: [{ time: (t) => (PI * PI * decay(t / 2)) / 2, space: (x) => cos(PI * x) }, { space: (x) => x - 2 }],
    },
  },
];

/** The data behind the printed tables: no source anywhere, and other slopes in Examples 1 and 3. */
export const TABULATED: readonly Example[] = [
  { ...EXAMPLES[0], right: (t) => -PI * decay(-t) },
  { ...EXAMPLES[1], source: 0 },
  { ...EXAMPLES[2], source: 0, left: () => 1, right: sin },
  { ...EXAMPLES[3], source: 0 },
];

export interface Rod {
  readonly time: number;
  readonly diffusivity?: number;
  readonly length?: number;
}

export function heatProblem({ exact, left, right, source }: Example, rod: Rod): Problem {
  const { time, diffusivity = 1, length = 1 } = rod;
  const u = fieldFunction(exact);
  return {
    domain: [[0, length]],
    time,
    diffusion: diffusivity,
    source,
    initial: (x) => u(x, 0, 0, 0),
    boundary: {
      left: { kind: "neumann", value: { terms: [{ time: (t) => -diffusivity * left(t) }] } },
      right: { kind: "neumann", value: { terms: [{ time: (t) => diffusivity * right(t) }] } },
    },
  };
}

export function gridOf(problem: Problem, nodes: number): Discretisation {
  return discretise(problem, { space: "fd", cells: nodes - 1 });
}

/** The greatest nodal error at the final time, the two ends included. */
export function finalError(example: Example, scheme: SchemeName, nodes: number, steps: number, rod: Rod): number {
  const problem = heatProblem(example, rod);
  const grid = gridOf(problem, nodes);
  const { values } = solveOn(grid, problem, { scheme: SCHEMES[scheme], steps });
  return grid.errorMeter(example.exact, "max")(values, rod.time);
}

/** The error at T = 1 with τ = h²/2. */
export function errorAtOne(example: Example, scheme: SchemeName, nodes: number): number {
  return finalError(example, scheme, nodes, 2 * (nodes - 1) ** 2, { time: 1 });
}
