import { axpy, type DenseMatrix, SolveError } from "subdiff/core";
import { type ColumnQr, columnQr } from "./column-qr.ts";

export interface ActiveSetOptions {
  /** Keeps x ≥ 0. */
  readonly nonnegative?: boolean;
  /** The columns to try first, as positive unknowns. */
  readonly guess?: readonly number[];
}

/** The minimiser of ½‖Ax − b‖² + Σ slopes[j]·x[j] over the active columns, and Aᵀ(b − Ax) on request. */
function minimiseOnFace(
  { rows, active }: ColumnQr,
  slopes: Float64Array,
): { target: Float64Array; pull(): Float64Array } {
  const last = slopes.length;
  // In the rotated rows the residual is R⁻ᵀ·slopes beside the triangle and b below it, so nothing cancels.
  const residual = Float64Array.from(rows, (row, i) => (i < active.length ? slopes[active[i]] : row[last]));
  for (let i = 0; i < active.length; i++) {
    residual[i] /= rows[i][active[i]];
    if (residual[i] === 0) continue;
    for (let k = i + 1; k < active.length; k++) residual[k] -= rows[i][active[k]] * residual[i];
  }
  const target = new Float64Array(last);
  for (let i = active.length - 1; i >= 0; i--) {
    const row = rows[i];
    let sum = row[last] - residual[i];
    for (let k = i + 1; k < active.length; k++) sum -= row[active[k]] * target[active[k]];
    target[active[i]] = sum / row[active[i]];
  }
  const pull = (): Float64Array =>
    rows.reduce((sum, row, i) => (residual[i] === 0 ? sum : axpy(residual[i], row, sum)), new Float64Array(last + 1));
  return { target, pull };
}

/**
 * Prepares weights ↦ the minimiser of ½‖Ax − b‖² + Σ weights[j]·|x[j]|, exact up to round-off: Lawson and Hanson's
 * active-set method with signs. Each call starts from the last minimiser. AᵀA is never formed.
 */
export function activeSetSolver(
  matrix: DenseMatrix,
  data: Float64Array,
  { nonnegative = false, guess = [] }: ActiveSetOptions = {},
): (weights: Float64Array) => Float64Array {
  const { columns } = matrix;
  const qr = columnQr(matrix, data);
  const { active } = qr;
  const [x, signs] = [new Float64Array(columns), new Float64Array(columns)];
  for (const column of guess) {
    qr.add(column);
    signs[column] = 1;
  }

  /** Moves towards `target` until an unknown reaches 0, and drops it. False if none does. */
  function advance(target: Float64Array): boolean {
    let [step, blocking] = [Infinity, -1];
    active.forEach((j, position) => {
      if (signs[j] * target[j] > 0) return;
      const reach = x[j] === 0 ? 0 : x[j] / (x[j] - target[j]);
      if (reach <= step) [step, blocking] = [reach, position];
    });
    if (blocking < 0) return false;
    for (const j of active) x[j] += step * (target[j] - x[j]);
    x[active[blocking]] = 0;
    signs[active[blocking]] = 0;
    qr.remove(blocking);
    return true;
  }

  return (weights) => {
    // In exact arithmetic the objective falls from face to face, so a face that returns marks the round-off level.
    const visited = new Set<string>();
    const cap = 200 * columns + 1000;
    for (let step = 0; step < cap; step++) {
      const { target, pull } = minimiseOnFace(
        qr,
        weights.map((weight, j) => weight * signs[j]),
      );
      if (!target.every(Number.isFinite)) throw new SolveError("The active-set method met a value that is not finite.");
      if (advance(target)) continue;
      x.set(target);
      const force = pull();
      let [entering, most] = [-1, 0];
      for (let j = 0; j < columns; j++) {
        const excess = (nonnegative ? force[j] : Math.abs(force[j])) - weights[j] * (1 + 1e-11);
        if (signs[j] === 0 && excess > most) [entering, most] = [j, excess];
      }
      const face = signs.join("");
      if (entering < 0 || visited.has(face) || active.length === qr.rows.length) return x.slice();
      visited.add(face);
      qr.add(entering);
      signs[entering] = Math.sign(force[entering]);
    }
    throw new SolveError(`The active-set method has not finished after ${cap} steps.`);
  };
}
