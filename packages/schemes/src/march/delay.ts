import { axpy } from "subdiff/core";
import { isUniform } from "../time/mesh.ts";

/** The levels of one delay back, and the state between them. */
export interface DelayLine {
  /** Takes a copy of level n, for n = 0, 1, …. */
  record(n: number, u: Float64Array): void;
  /** out = u(t − delay), for a t within step n. */
  read(n: number, t: number, out: Float64Array): void;
}

/** For each step n, the last level that is not after t[n−1] − delay, or 0. */
function earliestLevels(times: Float64Array, delay: number): Int32Array {
  const levels = new Int32Array(times.length);
  for (let n = 1, level = 0; n < times.length; n++) {
    while (level + 1 < n && times[level + 1] <= times[n - 1] - delay) level++;
    levels[n] = level;
  }
  return levels;
}

/**
 * Interpolates through the nearest levels, never across t = 0, where u has a kink. The error depends on where the delay
 * falls between two levels, which jumps about as the mesh is refined; so the degree keeps it an order below that of a
 * scheme of order `order`. A step that is longer than the delay extrapolates, by one degree less. Before t = 0 it reads
 * the history; if the delay is a whole number of equal steps it does so on the mesh continued backwards, as the
 * published schemes do.
 */
export function delayLine(
  times: Float64Array,
  size: number,
  { delay, history }: { readonly delay: number; readonly history: (t: number) => Float64Array },
  order: number,
): DelayLine {
  const highest = Math.max(1, Math.ceil(order));
  const earliest = earliestLevels(times, delay);
  const slots = earliest.reduce((most, level, n) => Math.max(most, n - level), 0) + highest + 1;
  const stored = Array.from({ length: Math.min(slots, times.length) }, () => new Float64Array(size));
  const lag = Math.round(delay / times[1]);
  const aligned = order <= 2 && isUniform(times) && Math.abs(lag * times[1] - delay) <= 1e-12 * delay;
  let cachedLevel = 0;
  let cached: Float64Array = stored[0];
  const timeOf = (k: number): number => (k < 0 ? k * times[1] : times[k]);
  function level(k: number): Float64Array {
    if (k >= 0) return stored[k % slots];
    if (k !== cachedLevel) cached = history(timeOf(k));
    cachedLevel = k;
    return cached;
  }
  function interpolate(n: number, s: number, out: Float64Array): void {
    let below = earliest[n];
    while (below + 1 < n && times[below + 1] <= s) below++;
    const degree = below === n - 1 ? Math.max(1, highest - 1) : highest;
    // An odd level is taken from the later side: on a graded mesh the earlier ones crowd together and magnify errors.
    const last = Math.min(n - 1, Math.max(degree, below + Math.floor(degree / 2) + 1));
    // The first step has one level behind it, and borrows a slope from the history.
    const first = n === 1 ? -1 : Math.max(0, last - degree);
    for (let k = first; k <= last; k++) {
      let weight = 1;
      for (let m = first; m <= last; m++) if (m !== k) weight *= (s - timeOf(m)) / (timeOf(k) - timeOf(m));
      axpy(weight, level(k), out);
    }
  }
  return {
    record: (n, u) => stored[n % slots].set(u),
    read(n: number, t: number, out: Float64Array): void {
      out.fill(0);
      if (aligned) {
        const share = (t - times[n - 1]) / (times[n] - times[n - 1]);
        if (share < 1) axpy(1 - share, level(n - 1 - lag), out);
        if (share > 0) axpy(share, level(n - lag), out);
      } else if (t < delay * (1 - 4 * Number.EPSILON)) {
        out.set(history(t - delay));
      } else {
        // A time that is the delay up to rounding must read level 0, even if the first step is shorter than the rounding.
        interpolate(n, t <= delay * (1 + 4 * Number.EPSILON) ? 0 : t - delay, out);
      }
    },
  };
}
