import { axpy, dot, norm2, scaleVector } from "subdiff/core";

export interface Accelerator {
  restart(): void;
  /** Turns the correction that a fixed-point iteration proposes into the one to apply. */
  improve(correction: Float64Array): void;
}

/**
 * Anderson's acceleration. It keeps an orthonormal basis of the changes of the proposed correction, each with the move
 * that goes with it. On a linear iteration it matches GMRES, and so converges where the plain iteration diverges.
 */
export function andersonAccelerator(size: number, depth: number): Accelerator {
  const vectors = (): Float64Array[] => Array.from({ length: depth }, () => new Float64Array(size));
  const [changes, moves] = [vectors(), vectors()];
  const [proposed, applied] = [new Float64Array(size), new Float64Array(size)];
  let count = -1;
  function extend(correction: Float64Array): void {
    if (count === depth) count = 0;
    const change = changes[count];
    const move = moves[count];
    for (let i = 0; i < size; i++) {
      change[i] = correction[i] - proposed[i];
      move[i] = applied[i] + change[i];
    }
    const whole = norm2(change);
    for (let k = 0; k < count; k++) {
      const share = dot(changes[k], change);
      axpy(-share, changes[k], change);
      axpy(-share, moves[k], move);
    }
    const rest = norm2(change);
    if (rest > 1e-8 * whole) {
      scaleVector(1 / rest, change);
      scaleVector(1 / rest, move);
      count++;
    } else if (count > 0) {
      // A change that the basis already spans shows that the map is not linear: the basis is stale.
      count = 0;
      extend(correction);
    }
  }
  return {
    restart(): void {
      count = -1;
    },
    improve(correction: Float64Array): void {
      if (count < 0) count = 0;
      else extend(correction);
      proposed.set(correction);
      for (let k = 0; k < count; k++) axpy(-dot(changes[k], proposed), moves[k], correction);
      applied.set(correction);
    },
  };
}
