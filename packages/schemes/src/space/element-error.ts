import {
  assembleVector,
  axpy,
  dot,
  type FiniteElementBasis,
  type FormCoefficient,
  integrateProducts,
} from "subdiff/core";
import { fieldFunction, separated } from "../field.ts";
import type { Field, SpaceTimeFunction, Term } from "../problem.ts";
import type { StateSlot } from "./calculus.ts";
import { partialDerivative } from "./gradient.ts";
import { checkNorm, type ErrorMeter } from "./norms.ts";
import type { Discretisation, Norm } from "./space.ts";

type Nodal = Pick<Discretisation, "size" | "project" | "norm">;

/** What a norm adds up the squares of: derivatives along axes, and the value as `undefined`. */
function componentsOf(norm: Norm, dimension: number): (number | undefined)[] {
  return [...(norm === "gradient" ? [] : [undefined]), ...(norm === "l2" ? [] : Array(dimension).keys())];
}

/** f minus a finite element function. */
function difference(f: SpaceTimeFunction, first: FormCoefficient): FormCoefficient {
  return { of: (value, _, x, y, z, t) => f(x, y, z, t) - value, first };
}

function integratedMeter(basis: FiniteElementBasis, exact: Field, norm: Norm, gradient?: readonly Field[]): ErrorMeter {
  const f = fieldFunction(exact);
  const components = componentsOf(norm, basis.dimension).map((derivative) => {
    const state: StateSlot & { derivative?: number } = { nodal: new Float64Array(0), derivative };
    if (derivative === undefined) return { state, error: [difference(f, state)] };
    const slope = gradient ? fieldFunction(gradient[derivative]) : partialDerivative(basis, f, derivative);
    return { state, error: [difference(slope, state)] };
  });
  const square = new Float64Array(1);
  return (u, t) => {
    square[0] = 0;
    for (const { state, error } of components) {
      state.nodal = u;
      integrateProducts(basis, error, square, t);
    }
    return Math.sqrt(square[0]);
  };
}

/**
 * For exact = Σ g_i(t)·h_i(x), with the interpolation errors r_i = h_i − I h_i and e = u − Σ g_i·I h_i,
 *   ‖u − exact‖² = ‖e‖² − 2 Σ g_i·(r_i, e) + Σ g_i·g_j·(r_i, r_j).
 * The r_i are integrated once. Every summand is of the size of the error, so the sum does not cancel.
 */
function separatedMeter(basis: FiniteElementBasis, system: Nodal, terms: readonly Term[], norm: Norm): ErrorMeter {
  const n = terms.length;
  const shapes = terms.map(({ space }) => space ?? ((): number => 1));
  const interpolants = shapes.map((shape) => system.project(shape));
  const loads = shapes.map(() => new Float64Array(system.size));
  const products = new Float64Array(n * n);
  for (const derivative of componentsOf(norm, basis.dimension)) {
    const residuals = shapes.map((shape, i) => {
      const f = derivative === undefined ? shape : partialDerivative(basis, shape, derivative);
      return difference(f, { nodal: interpolants[i], derivative });
    });
    integrateProducts(basis, residuals, products);
    for (let i = 0; i < n; i++)
      assembleVector(basis, [{ coefficient: residuals[i], test: derivative ?? "value" }], loads[i]);
  }
  const g = new Float64Array(n);
  const e = new Float64Array(system.size);
  return (u, t) => {
    e.set(u);
    for (let i = 0; i < n; i++) {
      g[i] = terms[i].time?.(t) ?? 1;
      axpy(-g[i], interpolants[i], e);
    }
    let square = system.norm(e, norm) ** 2;
    for (let i = 0; i < n; i++) {
      square -= 2 * g[i] * dot(loads[i], e);
      for (let j = 0; j < n; j++) square += g[i] * g[j] * products[i * n + j];
    }
    return Math.sqrt(Math.max(square, 0));
  };
}

/** The true error of a finite element function in an integral norm, by the rule of `basis`. */
export function elementErrorMeter(
  basis: FiniteElementBasis,
  system: Nodal,
  exact: Field,
  norm: Norm,
  gradient?: readonly Field[],
): ErrorMeter {
  checkNorm(norm);
  const { terms, rest } = separated(exact);
  return rest ? integratedMeter(basis, exact, norm, gradient) : separatedMeter(basis, system, terms, norm);
}
