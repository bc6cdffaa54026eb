import { InputError } from "../errors.ts";

/** The quantile at `level` in [0, 1], linear between order statistics. */
export function quantile(values: ArrayLike<number>, level: number): number {
  const sorted = Float64Array.from(values).sort();
  if (sorted.length === 0 || Number.isNaN(sorted[sorted.length - 1])) {
    throw new InputError("A quantile needs at least one value, and no NaN.");
  }
  if (!(level >= 0 && level <= 1)) throw new InputError(`A quantile's level lies in [0, 1], and ${level} does not.`);
  const position = level * (sorted.length - 1);
  const below = Math.floor(position);
  const share = position - below;
  return share === 0 ? sorted[below] : (1 - share) * sorted[below] + share * sorted[below + 1];
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}
