import { InputError } from "../errors.ts";
import type { SparseMatrix } from "../linalg/sparse.ts";
import type { FiniteElementBasis } from "./basis.ts";
import { type Block, blockAt, entriesOf, type Workspace, workspaceOf } from "./blocks.ts";
import { type FormCoefficient, sample } from "./coefficient.ts";
import { zeroMatrix } from "./pattern.ts";

/** What a form takes of a function: its value, its gradient, or its derivative along the axis with this number. */
export type FormOperator = "value" | "grad" | number;

/** ∫ coefficient·(test of v). */
export interface LinearTerm {
  readonly coefficient: FormCoefficient;
  readonly test: Exclude<FormOperator, "grad">;
}

/** ∫ coefficient·(trial of u)·(test of v). The Laplacian is `{ coefficient: 1, trial: "grad", test: "grad" }`. */
export type BilinearTerm =
  | (LinearTerm & { readonly trial: Exclude<FormOperator, "grad"> })
  | { readonly coefficient: FormCoefficient; readonly trial: "grad"; readonly test: "grad" };

/** A linear form is a bilinear one whose only trial function is 1. */
type Term = { readonly coefficient: FormCoefficient; readonly trial?: FormOperator; readonly test: FormOperator };

/** Operators as numbers, for the inner loops: an axis, or one of these. */
const VALUE = -1;
const GRAD = -2;
const codeOf = (operator: FormOperator = "value"): number =>
  typeof operator === "number" ? operator : operator === "grad" ? GRAD : VALUE;

const differentiates = (operator?: FormOperator): boolean => operator !== undefined && operator !== "value";

/** Whether the coefficient's mean over a cell is all that the term needs of it. */
function needsMeanOnly({ element }: FiniteElementBasis, { coefficient, trial, test }: Term): boolean {
  const flatGradients = element.degree === 1 && (element.shape === "simplex" || element.dimension === 1);
  return typeof coefficient === "number" || (flatGradients && trial !== "value" && test !== "value");
}

/**
 * The part of a term that all cells share: w_q·∂_r φ_j(q)·∂_s φ_i(q), indexed by (i, j, q, r, s) for the test function
 * i, the trial function j and the reference axes r, s. It is summed over the points q if only the mean is needed.
 */
function referenceTensor(workspace: Workspace, { trial, test }: Term, summed: boolean): Float64Array {
  const key = 8 * +(trial === undefined) + 4 * +differentiates(trial) + 2 * +differentiates(test) + +summed;
  const known = workspace.tensors.get(key);
  if (known) return known;
  const { weights } = workspace.basis.rule;
  const n = workspace.basis.element.functions.length;
  const tables = (operator: FormOperator): readonly Float64Array[] =>
    differentiates(operator) ? workspace.derivatives : [workspace.values];
  const trials = trial === undefined ? [workspace.values.map(() => 1)] : tables(trial);
  const pairs = trials.flatMap((u) => tables(test).map((v) => ({ u, v })));
  const columns = trial === undefined ? 1 : n;
  const points = summed ? 1 : weights.length;
  const tensor = new Float64Array(n * columns * points * pairs.length);
  for (let entry = 0; entry < n * columns; entry++) {
    weights.forEach((weight, q) => {
      pairs.forEach(({ u, v }, pair) => {
        const product = u[q * n + (entry % columns)] * v[q * n + Math.floor(entry / columns)];
        tensor[(entry * points + (summed ? 0 : q)) * pairs.length + pair] += weight * product;
      });
    });
  }
  workspace.tensors.set(key, tensor);
  return tensor;
}

/** Writes the chain-rule factor of each pair of reference axes (r, s) in one cell, times |det J|. Returns how many. */
function chainFactors(block: Block, cell: number, d: number, trial: number, test: number, out: Float64Array): number {
  const { inverse } = block;
  const measure = block.measure[cell];
  const at = cell * d * d;
  let next = 0;
  for (let r = 0; r < (trial === VALUE ? 1 : d); r++) {
    for (let s = 0; s < (test === VALUE ? 1 : d); s++) {
      let factor = 0;
      if (trial === GRAD) for (let a = 0; a < d; a++) factor += inverse[at + r * d + a] * inverse[at + s * d + a];
      else
        factor =
          (trial === VALUE ? 1 : inverse[at + r * d + trial]) * (test === VALUE ? 1 : inverse[at + s * d + test]);
      out[next++] = measure * factor;
    }
  }
  return next;
}

/** Replaces the values at the points of each cell by their mean, one a cell. */
function takeMeans(values: Float64Array, count: number, weights: Float64Array): void {
  let total = 0;
  for (let q = 0; q < weights.length; q++) total += weights[q];
  for (let cell = 0; cell < count; cell++) {
    let sum = 0;
    for (let q = 0; q < weights.length; q++) sum += weights[q] * values[cell * weights.length + q];
    values[cell] = sum / total;
  }
}

/** Adds the term's local matrices or vectors of one block to `out`: each is the reference tensor times a few moments. */
function addBlock(workspace: Workspace, block: Block, term: Term, t: number, out: Float64Array): void {
  const { basis, factors, moments } = workspace;
  const { dimension, rule } = basis;
  const summed = needsMeanOnly(basis, term);
  const tensor = referenceTensor(workspace, term, summed);
  const values = sample(workspace, block, term.coefficient, t);
  if (summed && typeof term.coefficient !== "number") takeMeans(values, block.count, rule.weights);
  const points = summed ? 1 : rule.weights.length;
  const n = basis.element.functions.length;
  const linear = term.trial === undefined;
  const entries = linear ? n : n * n;
  const targets = linear ? basis.cells : entriesOf(workspace, block);
  const trial = codeOf(term.trial);
  const test = codeOf(term.test);
  for (let cell = 0, target = linear ? block.first * n : 0; cell < block.count; cell++) {
    const pairs = chainFactors(block, cell, dimension, trial, test, factors);
    let length = 0;
    for (let q = cell * points; q < (cell + 1) * points; q++) {
      for (let pair = 0; pair < pairs; pair++) moments[length++] = values[q] * factors[pair];
    }
    for (let entry = 0, next = 0; entry < entries; entry++) {
      let sum = 0;
      for (let k = 0; k < length; k++) sum += moments[k] * tensor[next++];
      out[targets[target++]] += sum;
    }
  }
}

function addForm(basis: FiniteElementBasis, form: readonly Term[], t: number, out: Float64Array): void {
  const axes = basis.element.dimension < basis.dimension ? 0 : basis.dimension;
  for (const { trial, test } of form) {
    if (Math.max(codeOf(trial), codeOf(test)) >= axes || (axes === 0 && test === "grad")) {
      throw new InputError(`A form differentiates along an axis that its basis lacks. This one has ${axes} such axes.`);
    }
  }
  const workspace = workspaceOf(basis);
  for (let first = 0; first < workspace.cellCount; first += workspace.cellsInBlock) {
    const block = blockAt(workspace, first);
    for (const term of form) addBlock(workspace, block, term, t, out);
  }
}

/** Adds the matrix of a sum of terms to `into`, which has the basis's pattern. Rows belong to test functions. */
export function assembleMatrix(
  basis: FiniteElementBasis,
  form: readonly BilinearTerm[],
  into: SparseMatrix = zeroMatrix(basis.pattern()),
  t = 0,
): SparseMatrix {
  addForm(basis, form, t, into.values);
  return into;
}

/** Adds the load vector of a sum of terms to `into`. */
export function assembleVector(
  basis: FiniteElementBasis,
  form: readonly LinearTerm[],
  into: Float64Array = new Float64Array(basis.size),
  t = 0,
): Float64Array {
  addForm(basis, form, t, into);
  return into;
}
