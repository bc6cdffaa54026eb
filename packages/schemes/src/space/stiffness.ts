import { InputError, type SparseMatrix, zeroMatrix } from "subdiff/core";
import { dependsOnTime, fieldFunction } from "../field.ts";
import type { Field, Problem } from "../problem.ts";
import type { AddTerm, Calculus, Integrand, StateSlot } from "./calculus.ts";
import { type DiffusionForm, diffusionForm, diffusionMatrix, probeDiffusion, stateDiffusion } from "./diffusion.ts";
import { type Part, separatedSum } from "./separated-sum.ts";
import type { Discretisation } from "./space.ts";

/** A term that is not linear in a field, and so is assembled whole. */
interface WholeTerm {
  readonly coefficient: Integrand;
  readonly add: AddTerm;
}

const integrandOf = (field: Field): Integrand => (typeof field === "number" ? field : fieldFunction(field));

function diffusionParts(form: DiffusionForm, calculus: Calculus): Part[] {
  if ("scalar" in form) return [{ field: form.scalar, add: calculus.diffusion }];
  if ("ofState" in form) return [];
  return form.matrix.flatMap((row, i) => row.map((field, j) => ({ field, add: calculus.diffusionEntry(i, j) })));
}

/** The terms of k(u): one an axis, or one in all if the axes share it. */
function stateTerms(form: DiffusionForm, calculus: Calculus, state: StateSlot): WholeTerm[] {
  if (!("ofState" in form)) return [];
  const along = form.ofState.map((k) => stateDiffusion(k, state, calculus.dimension));
  if (new Set(form.ofState).size === 1) return [{ coefficient: along[0], add: calculus.diffusion }];
  return along.map((coefficient, axis) => ({ coefficient, add: calculus.diffusionEntry(axis, axis) }));
}

/** A(t, u) of the problem. What depends on neither is assembled once. */
export function stiffnessOf(
  problem: Problem,
  calculus: Calculus,
  transfers: readonly Part[],
): Pick<Discretisation, "stiffness" | "symmetric" | "varies"> {
  const { dimension, mass, linearAdvection } = calculus;
  const { advection = [], reaction = 0 } = problem;
  if (advection.length > 0 && advection.length !== dimension) {
    throw new InputError(`The advection has ${advection.length} entries for ${dimension} axes. Give one an axis.`);
  }
  const form = diffusionForm(problem);
  const state: StateSlot = { nodal: new Float64Array(0) };
  const ofState = stateTerms(form, calculus, state);
  const diffusionAlong = (axis: number): Integrand =>
    (ofState[axis] ?? ofState[0])?.coefficient ?? integrandOf(diffusionMatrix(form, dimension)[axis][axis]);
  const drifts = advection
    .map((field, axis) => ({ field, add: calculus.advection(axis, diffusionAlong(axis)) }))
    .filter(({ field }) => field !== 0);
  const parts = [...diffusionParts(form, calculus), { field: reaction, add: calculus.reaction() }, ...transfers];
  const sum = separatedSum(mass.values.length, linearAdvection ? [...parts, ...drifts] : parts);
  const whole = linearAdvection
    ? ofState
    : [...ofState, ...drifts.map(({ field, add }) => ({ coefficient: integrandOf(field), add }))];
  const varies = {
    time: ofState.length > 0 || [...parts, ...drifts].some(({ field }) => dependsOnTime(field)),
    state: ofState.length > 0,
  };
  let matrix: SparseMatrix | undefined;
  const stiffness = (t: number, u: Float64Array): SparseMatrix => {
    if (matrix && !varies.time) return matrix;
    matrix ??= zeroMatrix(mass);
    state.nodal = u;
    sum.at(t, matrix.values);
    for (const { coefficient, add } of whole) add(coefficient, matrix.values, t);
    return matrix;
  };
  return { stiffness, varies, symmetric: probeDiffusion(form, calculus, problem.time) && drifts.length === 0 };
}
