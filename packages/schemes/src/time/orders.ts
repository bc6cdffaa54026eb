import type { OrderContext, Orders } from "./scheme.ts";

/**
 * The orders of a scheme of order `limit` that does not follow t^power in its first steps. Those steps have the error
 * t₁^power, and they leave the trace t₁^(1 + power − α) at a fixed time.
 */
export function startLimitedOrders(limit: number, power: number, { grading, initialAlpha }: OrderContext): Orders {
  return { max: Math.min(limit, grading * power), final: Math.min(limit, grading * (1 + power - initialAlpha)) };
}
