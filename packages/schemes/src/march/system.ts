import { directSolver, type LinearSolver, type SparseMatrix, sequenceSolver, submatrix } from "subdiff/core";
import type { Discretisation } from "../space/space.ts";

/** The matrix lead·M + share·(A − ∂N/∂u) on the free nodes. */
export interface StepSystem {
  factor(lead: number, share: number, stiffness: SparseMatrix, jacobian?: SparseMatrix): void;
  solve(b: Float64Array, x: Float64Array): void;
}

/** `changes` says that the matrix will differ from step to step. */
export function stepSystem(space: Discretisation, changes: boolean): StepSystem {
  const { mass, free, dimension, nodes, symmetric } = space;
  const matrix = submatrix(mass, free);
  const { source, values } = matrix;
  const masses = values.slice();
  const coordinates = new Float64Array(free.length * dimension);
  for (let k = 0; k < coordinates.length; k++) {
    coordinates[k] = nodes[free[Math.floor(k / dimension)] * dimension + (k % dimension)];
  }
  let solver: LinearSolver | undefined;
  return {
    factor(lead: number, share: number, stiffness: SparseMatrix, jacobian?: SparseMatrix): void {
      if (free.length === 0) return;
      const a = stiffness.values;
      for (let k = 0; k < values.length; k++) values[k] = lead * masses[k] + share * a[source[k]];
      if (jacobian) for (let k = 0; k < values.length; k++) values[k] -= share * jacobian.values[source[k]];
      if (solver) solver.update(values);
      else solver = (changes ? sequenceSolver : directSolver)(matrix, { symmetric, coordinates });
    },
    solve: (b, x) => solver?.solve(b, x),
  };
}

/** out = load − M·derivative − A·state on the free rows, in one pass over the pattern that M and A share. */
export function freeResidual(
  space: Discretisation,
  stiffness: SparseMatrix,
  load: Float64Array,
  derivative: Float64Array,
  state: Float64Array,
  out: Float64Array,
): void {
  const { free } = space;
  const { rowStart, column, values: m } = space.mass;
  const a = stiffness.values;
  for (let row = 0; row < free.length; row++) {
    const i = free[row];
    let sum = load[i];
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      const j = column[k];
      sum -= m[k] * derivative[j] + a[k] * state[j];
    }
    out[row] = sum;
  }
}
