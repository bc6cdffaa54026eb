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

/** P(|T| ≤ √ν·tan θ) for Student's T with a whole number ν of degrees of freedom, by its finite series in cos θ. */
function studentCentralShare(theta: number, freedom: number): number {
  const cos = Math.cos(theta);
  let sum = 0;
  for (let power = freedom % 2, term = cos ** power; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (cos * cos * (power + 1)) / (power + 2);
  }
  return freedom % 2 === 0 ? Math.sin(theta) * sum : (2 / Math.PI) * (theta + Math.sin(theta) * sum);
}

/** The quantile of Student's t distribution at `level` in (0, 1), for a whole number of degrees of freedom. */
export function studentQuantile(level: number, freedom: number): number {
  if (!(level > 0 && level < 1 && Number.isInteger(freedom) && freedom >= 1)) {
    throw new InputError(
      `Student's t needs a level in (0, 1) and 1, 2, … degrees of freedom, not ${level} and ${freedom}.`,
    );
  }
  let [low, high] = [0, Math.PI / 2];
  for (let halving = 0; halving < 52; halving++) {
    const middle = (low + high) / 2;
    if (studentCentralShare(middle, freedom) < Math.abs(2 * level - 1)) low = middle;
    else high = middle;
  }
  return Math.sign(level - 0.5) * Math.sqrt(freedom) * Math.tan(low);
}
