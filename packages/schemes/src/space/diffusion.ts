import { InputError, SolveError } from "subdiff/core";
import { dependsOnTime, fieldFunction } from "../field.ts";
import type { Field, Problem, StateFunction } from "../problem.ts";
import type { Calculus, StateIntegrand, StateSlot } from "./calculus.ts";

/** The diffusion in one of three forms. In a matrix, row i gives the flux along axis i. */
export type DiffusionForm =
  | { readonly scalar: Field }
  | { readonly matrix: readonly (readonly Field[])[] }
  | { readonly ofState: readonly StateFunction[] };

export function diffusionForm({ diffusion = 1, domain: { length } }: Problem): DiffusionForm {
  if (length === 0) return { scalar: 0 };
  if (typeof diffusion !== "object" || "terms" in diffusion) return { scalar: diffusion };
  if ("matrix" in diffusion) {
    if (diffusion.matrix.length === length && diffusion.matrix.every((row) => row.length === length)) return diffusion;
    throw new InputError(`The diffusion matrix does not fit the domain. Give ${length} rows of ${length} entries.`);
  }
  const { ofState } = diffusion;
  if (typeof ofState === "function") return { ofState: Array.from({ length }, () => ofState) };
  if (ofState.length === length) return { ofState };
  throw new InputError(`The diffusion has ${ofState.length} entries for ${length} axes. Give one, or one an axis.`);
}

/** Any diffusion as a matrix. The identity stands in for one that depends on the state. */
export function diffusionMatrix(form: DiffusionForm, dimension: number): readonly (readonly Field[])[] {
  if ("matrix" in form) return form.matrix;
  const axes = [...Array(dimension).keys()];
  return axes.map((row) => axes.map((column) => (row !== column ? 0 : "scalar" in form ? form.scalar : 1)));
}

const place = (dimension: number, x: number, y: number, z: number, t: number): string =>
  [x, y, z]
    .slice(0, dimension)
    .map((value, axis) => `${"xyz"[axis]} = ${+value.toPrecision(4)}, `)
    .join("")
    .concat(`t = ${+t.toPrecision(4)}`);

/** k(u) as an integrand that stops the solve where the equation is no longer parabolic. */
export function stateDiffusion(k: StateFunction, state: StateSlot, dimension: number): StateIntegrand {
  let greatest = 0;
  const of = (u: number, _: number, x: number, y: number, z: number, t: number): number => {
    const value = k(u, x, y, z, t);
    if (value > greatest) greatest = value;
    if (value >= 0 && value < Infinity) return value;
    // Beside a front, as in a porous medium, rounding alone takes u below 0.
    if (value < 0 && value >= -ROUNDING * greatest) return 0;
    throw new SolveError(
      `The diffusion is ${+value.toPrecision(4)} where u = ${+u.toPrecision(4)} (${place(dimension, x, y, z, t)}), ` +
        "so the equation is not parabolic there. Keep the data in the range where the diffusion is positive.",
    );
  };
  return { of, first: state };
}

/** Enough nodes to find a wrong sign, and few enough to cost nothing. */
const SCALAR_PROBES = 500;
const ROUNDING = 1e-12;

/**
 * Looks at the diffusion at the nodes, at three times. Refuses one that is negative in the direction of an axis or in
 * the plane of two, and tells whether it is symmetric.
 */
export function probeDiffusion(
  form: DiffusionForm,
  { dimension, size, nodes }: Pick<Calculus, "dimension" | "size" | "nodes">,
  time: number,
): boolean {
  const fields = diffusionMatrix(form, dimension);
  const matrix = fields.map((row) => row.map(fieldFunction));
  const stride = "matrix" in form ? 1 : Math.ceil(size / SCALAR_PROBES);
  const axes = "scalar" in form ? Math.min(1, dimension) : dimension;
  const isSteady = !fields.flat().some(dependsOnTime);
  let symmetric = true;
  for (const t of isSteady ? [0.137 * time] : [0.137 * time, 0.618 * time, time]) {
    for (let node = 0; node < size; node += stride) {
      const x = dimension > 0 ? nodes[node * dimension] : 0;
      const y = dimension > 1 ? nodes[node * dimension + 1] : 0;
      const z = dimension > 2 ? nodes[node * dimension + 2] : 0;
      for (let i = 0; i < axes; i++) {
        const diagonal = matrix[i][i](x, y, z, t);
        let negative = diagonal < -ROUNDING;
        for (let j = 0; j < i; j++) {
          const lower = matrix[i][j](x, y, z, t);
          const upper = matrix[j][i](x, y, z, t);
          symmetric &&= Math.abs(lower - upper) <= ROUNDING * Math.abs(diagonal);
          negative ||= (lower + upper) ** 2 > 4 * (1 + ROUNDING) * diagonal * matrix[j][j](x, y, z, t) + ROUNDING ** 2;
        }
        if (negative) {
          throw new InputError(
            `The diffusion is not positive at ${place(dimension, x, y, z, t)}, so the problem is ill posed. ` +
              `Give a ${"matrix" in form ? "positive definite matrix" : "positive coefficient"}.`,
          );
        }
      }
    }
  }
  return symmetric;
}
