import { evaluationMatrix, type FiniteElementBasis, multiply, normMax, type Random } from "subdiff/core";
import type { Discretisation } from "subdiff/schemes";
import { type Discrete, discreteOf, type Example, type Grid, type Levels } from "./identification.ts";

/** The solution under the true coefficient. */
export interface Reference {
  readonly basis: FiniteElementBasis;
  /** Of a snapshot only the last one is kept. */
  readonly levels: readonly Float64Array[];
  /** max |u|, the unit of the noise. */
  readonly peak: number;
}

export function referenceOf(example: Example, grid: Grid): Reference {
  const { basis, model, truth } = discreteOf(example, grid);
  const levels = model(truth).levels.slice(example.window === undefined ? -1 : 0);
  return { basis, levels, peak: Math.max(...levels.map(normMax)) };
}

export function valueAt({ basis, levels }: Pick<Reference, "basis" | "levels">, ...point: number[]): number {
  return multiply(evaluationMatrix(basis, Float64Array.from(point)), levels[levels.length - 1])[0];
}

/** The reference at the nodes and observed levels of a coarser grid, `lag` steps before each, linear in time. */
export function sampled({ basis, levels }: Reference, { space, weights }: Discrete, lag = 0): Levels {
  const sampler = evaluationMatrix(basis, space.nodes, "extend");
  return weights.map((weight, n) => {
    if (weight === 0) return undefined;
    const place = levels.length > 1 ? ((levels.length - 1) * (n - lag)) / (weights.length - 1) : 0;
    const [before, after] = [Math.floor(place), Math.ceil(place)].map((k) => multiply(sampler, levels[k]));
    const values = before.map((value, i) => value + (place % 1) * (after[i] - value));
    for (const node of space.fixed) values[node] = 0;
    return values;
  });
}

/** Adds independent normal noise of this size at the interior nodes. */
export function withNoise(clean: Levels, { free }: Discretisation, size: number, random: Random): Levels {
  return clean.map((level) => {
    const noisy = level?.slice();
    if (noisy) for (const node of free) noisy[node] += size * random.normal();
    return noisy;
  });
}
