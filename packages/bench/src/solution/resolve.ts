import { dot, multiply, normMax, SolveError, type SparseMatrix } from "subdiff/core";
import type { Discretisation, MarchedSolution, Problem } from "subdiff/schemes";
import { growthRates } from "../problem/growth.ts";

/** Without an exact solution nothing shows that the steps were too few. These checks do, and mend the defaults. */

export interface TimeMesh {
  readonly steps: number;
  readonly grading: number;
}

export type Marcher = (mesh: TimeMesh, observe: (u: Float64Array, n: number) => void) => MarchedSolution;

/** Which settings are defaults, and so may be changed. */
export interface Freedom {
  readonly steps: boolean;
  readonly grading: boolean;
}

export interface Resolved {
  readonly mesh: TimeMesh;
  readonly solution: MarchedSolution;
  readonly warnings: readonly string[];
}

interface Trial {
  readonly mesh: TimeMesh;
  readonly solution: MarchedSolution;
  /** The size of the final state, but no less than a millionth of the greatest on the way. */
  readonly scale: number;
  /** The height of a zigzag in the last levels, as a share of `scale`. */
  readonly ringing: number;
}

/** The shares of the solution from which a zigzag, and a change with the steps, count. */
const RINGING = 1e-4;
const UNRESOLVED = 1e-2;
/** Its first steps are short enough to damp the stiffest mode of a usual mesh. */
const DAMPING_GRADING = 3;
/** Nodes × steps, up to which a run is worth repeating. */
const CHEAP = 6e5;

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))} %`;

/** Half the greatest swing of a node whose last three increments alternate in sign. */
function zigzag(levels: readonly Float64Array[]): number {
  if (levels.length < 4) return 0;
  const [a, b, c, d] = levels;
  return d.reduce((height, _, i) => {
    const [first, second, third] = [b[i] - a[i], c[i] - b[i], d[i] - c[i]];
    const alternates = first * second < 0 && second * third < 0;
    return alternates ? Math.max(height, Math.min(Math.abs(second), Math.abs(third)) / 2) : height;
  }, 0);
}

function attempt(march: Marcher, mesh: TimeMesh): Trial {
  const last: Float64Array[] = [];
  let peak = 0;
  const solution = march(mesh, (u, n) => {
    if (n % 16 === 0) peak = Math.max(peak, normMax(u));
    if (n > mesh.steps - 4) last.push(u.slice());
  });
  const scale = Math.max(normMax(solution.values), 1e-6 * peak) || 1;
  return { mesh, solution, scale, ringing: zigzag(last) / scale };
}

function change(coarse: Trial, { solution, scale }: Trial): number {
  return normMax(solution.values.map((value, i) => value - coarse.solution.values[i])) / scale;
}

/** A coarser run that breaks down says nothing of the one in use. */
function halved(march: Marcher, { steps, grading }: TimeMesh): Trial | undefined {
  try {
    return attempt(march, { steps: Math.ceil(steps / 2), grading });
  } catch (error) {
    if (error instanceof SolveError) return undefined;
    throw error;
  }
}

/** Solves, grades a mesh whose levels ring, and doubles the steps while that changes the result. Warns of what is left. */
export function resolveInTime(march: Marcher, first: TimeMesh, free: Freedom): Resolved {
  let trial = attempt(march, first);
  if (free.grading && trial.ringing > RINGING) trial = attempt(march, { ...first, grading: DAMPING_GRADING });
  const isCheap = (steps: number): boolean => trial.solution.values.length * steps <= CHEAP;
  let coarse = isCheap(first.steps) ? halved(march, trial.mesh) : undefined;
  while (free.steps && coarse && change(coarse, trial) > UNRESOLVED && isCheap(2 * trial.mesh.steps)) {
    [coarse, trial] = [trial, attempt(march, { ...trial.mesh, steps: 2 * trial.mesh.steps })];
  }
  const { mesh, solution, ringing } = trial;
  const warnings: string[] = [];
  if (ringing > RINGING) {
    warnings.push(
      `The last levels zigzag by ${percent(ringing)} of u: the scheme does not damp what the steps cannot follow, such as ` +
        "an initial state that does not fit the boundary. Use more steps, a stronger --grading, or a scheme that damps (l1, backward-euler).",
    );
  } else if (coarse && change(coarse, trial) > UNRESOLVED) {
    warnings.push(
      `The final state changes by ${percent(change(coarse, trial))} from ${coarse.mesh.steps} to ${mesh.steps} steps, ` +
        "so its error may be as large or larger. Use more steps.",
    );
  }
  return { mesh, solution, warnings };
}

/**
 * A mode that grows like D^α u = λu needs λ·τ^α below about 1. Longer implicit steps turn it into a small state of the wrong
 * sign, on which even two meshes agree. λ is the Rayleigh quotient of the final state or, since that state may hide the
 * growing mode, an eigenvalue on a coarse mesh.
 */
export function outrunGrowth(problem: Problem, space: Discretisation, { mesh, solution }: Resolved): string[] {
  const { time, alpha = 1 } = problem;
  const mode = solution.values.slice();
  for (const node of space.fixed) mode[node] = 0;
  const form = (matrix: SparseMatrix): number => dot(mode, multiply(matrix, mode, new Float64Array(space.size)));
  const rate = -form(space.stiffness(time, solution.values)) / form(space.mass);
  const seen = rate > 0 ? rate ** (1 / (typeof alpha === "number" ? alpha : alpha(time))) : 0;
  const longest = 1 / Math.max(seen, ...growthRates(problem).slice(-1));
  const step = time * (1 - (1 - 1 / mesh.steps) ** mesh.grading);
  if (!(step > longest)) return [];
  return [
    `u seems to grow faster than the steps can follow, which makes the result meaningless: the last step is ` +
      `${step.toPrecision(2)}, and needs to be below ${longest.toPrecision(2)}. Use more steps, or check the sign of \`reaction\`.`,
  ];
}
