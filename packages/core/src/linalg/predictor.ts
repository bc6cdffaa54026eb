import { vectorBank } from "../kernels/bank.ts";

/** Guesses the next of a sequence of vectors. */
export interface Predictor {
  predict(out: Float64Array): void;
  record(x: Float64Array): void;
}

/** More vectors would magnify the noise in them by more than they gain. */
const KEPT = 8;
const SAMPLES = 200;

/**
 * Polynomial extrapolation through the last few vectors. The k-th backward difference is the error that k of them made
 * on the newest one, so the guess uses as many as did best then: none, where the sequence is not smooth.
 */
export function polynomialPredictor(size: number): Predictor {
  const { vectors, combine } = vectorBank(KEPT + 1, size);
  const [weights, errors] = [new Float64Array(KEPT), new Float64Array(KEPT + 1)];
  const differences = new Float64Array(SAMPLES * KEPT);
  let newest = 0;
  let used = 0;
  return {
    predict(out: Float64Array): void {
      weights.fill(0);
      for (let k = 1, binomial = used; k <= used; binomial *= (k - used) / (k + 1), k++) {
        weights[(newest + KEPT + 1 - k) % KEPT] = binomial;
      }
      vectors[KEPT].fill(0);
      combine(KEPT, 1, 0, KEPT, weights, 1);
      out.set(vectors[KEPT]);
    },
    record(x: Float64Array): void {
      newest = (newest + 1) % KEPT;
      vectors[newest].set(x);
      errors.fill(0);
      for (let sample = 0; sample < SAMPLES; sample++) {
        let difference = x[Math.floor(((sample + 0.5) * size) / SAMPLES)];
        errors[0] += Math.abs(difference);
        for (let k = 0, at = sample * KEPT; k < KEPT; k++, at++) {
          const before = differences[at];
          differences[at] = difference;
          difference -= before;
          errors[k + 1] += Math.abs(difference);
        }
      }
      used = 0;
      for (let k = 1; k <= KEPT; k++) if (errors[k] < errors[used]) used = k;
    },
  };
}
