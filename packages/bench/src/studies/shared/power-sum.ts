import { gamma } from "subdiff/core";
import type { TimeFunction } from "subdiff/schemes";

/** θ = Σ t^p and its Caputo derivative, the time factors of a manufactured solution. An α(t) is frozen at the outer time. */
export function powerSum(
  powers: readonly number[],
  alpha: number | TimeFunction,
): Record<"value" | "caputo", TimeFunction> {
  const derivative = (p: number, t: number): number => {
    const order = typeof alpha === "number" ? alpha : alpha(t);
    return p === 0 ? 0 : (gamma(1 + p) / gamma(1 + p - order)) * t ** (p - order);
  };
  return {
    value: (t) => powers.reduce((sum, p) => sum + t ** p, 0),
    caputo: (t) => powers.reduce((sum, p) => sum + derivative(p, t), 0),
  };
}
