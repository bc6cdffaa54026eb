import type { MatrixAction } from "../linalg/krylov.ts";
import { axpy, dot, norm2, scaleVector } from "../linalg/vector.ts";
import { descend, firstGuess, lineSearch, type Position } from "./descent.ts";
import { type Bounds, type MinimiseOptions, type Minimum, type Objective, withoutEntries } from "./objective.ts";

export interface BfgsOptions extends MinimiseOptions {
  readonly bounds?: Bounds;
  /** The first inverse Hessian. The default is the identity. */
  readonly riesz?: MatrixAction;
  /** How many updates are kept. The default is all of them, which is the full method. */
  readonly memory?: number;
}

/** A step s, the change y of the gradient over it, and yᵀs. */
interface Update {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly product: number;
}

/** −H⁻¹·gradient by the two-loop recursion, which never forms H. */
function quasiNewtonDirection(gradient: Float64Array, updates: readonly Update[], riesz?: MatrixAction): Float64Array {
  const rest = gradient.slice();
  const shares = new Float64Array(updates.length);
  for (let k = updates.length - 1; k >= 0; k--) {
    shares[k] = dot(updates[k].step, rest) / updates[k].product;
    axpy(-shares[k], updates[k].change, rest);
  }
  const direction = rest.slice();
  riesz?.(rest, direction);
  for (const [k, { step, change, product }] of updates.entries()) {
    axpy(shares[k] - dot(change, direction) / product, step, direction);
  }
  return scaleVector(-1, direction);
}

/**
 * The BFGS method, H ← H + y·yᵀ/(yᵀs) − H·s·sᵀ·H/(sᵀH·s), with a line search that is exact for a quadratic.
 * An update without positive curvature is skipped. The default cap is 500 steps.
 */
export function bfgs(objective: Objective, start: ArrayLike<number>, options: BfgsOptions = {}): Minimum {
  const { riesz, memory = Infinity, maxIterations = 500 } = options;
  let updates: Update[] = [];
  let last: Position | undefined;
  return descend(objective, start, { ...options, maxIterations }, (position) => {
    const { x, gradient, active } = position;
    if (last && String(last.active) === String(active)) {
      const step = axpy(-1, last.x, x.slice());
      const change = axpy(-1, last.gradient, gradient.slice());
      const product = dot(step, change);
      if (product > 1e-12 * norm2(step) * norm2(change)) updates.push({ step, change, product });
      if (updates.length > memory) updates.shift();
    } else updates = [];
    last = position;
    for (;;) {
      const direction = withoutEntries(quasiNewtonDirection(gradient, updates, riesz), active);
      const guess = updates.length ? norm2(updates[updates.length - 1].step) / norm2(direction) : 0;
      const descends = dot(gradient, direction) < 0;
      const step = descends ? lineSearch(position, direction, guess || firstGuess(position, direction)) : "stalled";
      if (typeof step !== "string" || updates.length === 0) return step;
      updates = [];
    }
  });
}
