import { workspace } from "./workspace.ts";

/** Vectors of one size, at first all zero, whose linear combinations run on the SIMD kernels. */
export interface VectorBank {
  /** Views of the vectors, to read and to write. */
  readonly vectors: readonly Float64Array[];
  /**
   * vectors[target + i] = keep[i]·vectors[target + i] + Σ_k weights[i·sources + k]·vectors[source + k], for i < targets
   * and k < sources. The two ranges must not overlap. One number for `keep` serves every i; 0 does not clear a NaN.
   */
  combine(
    target: number,
    targets: number,
    source: number,
    sources: number,
    weights: Float64Array,
    keep: number | Float64Array,
  ): void;
}

/** The weights of one pass, which stay in the first-level cache while the vectors stream by. */
const MOST_TARGETS = 48;
const MOST_SOURCES = 64;

export function vectorBank(count: number, size: number): VectorBank {
  const columns = 8 * Math.ceil(size / 8);
  // An odd number of cache lines, so that the vectors do not compete for the same cache sets.
  const stride = columns | 8;
  const { over, reals } = workspace(`A store of ${count} vectors`, size, {
    panel: MOST_TARGETS * MOST_SOURCES,
    factors: MOST_TARGETS,
    values: count * stride,
  });
  const { panel, factors, values } = reals;
  const [panelAt, factorsAt, valuesAt] = [panel.byteOffset, factors.byteOffset, values.byteOffset];
  return {
    vectors: Array.from({ length: count }, (_, i) => values.subarray(i * stride, i * stride + size)),
    combine(target, targets, source, sources, weights, keep): void {
      if (!(sources > 0 && Math.min(target, source) >= 0 && Math.max(target + targets, source + sources) <= count)) {
        throw new RangeError(`A combination needs at least one source, and vectors from 0 to ${count - 1}.`);
      }
      for (let top = 0; top < targets; top += MOST_TARGETS) {
        const rows = Math.min(MOST_TARGETS, targets - top);
        for (let left = 0; left < sources; left += MOST_SOURCES) {
          const depth = Math.min(MOST_SOURCES, sources - left);
          for (let i = 0; i < rows; i++) {
            factors[i] = left > 0 ? 1 : typeof keep === "number" ? keep : keep[top + i];
            for (let k = 0, row = (top + i) * sources + left; k < depth; k++) panel[i * depth + k] = weights[row + k];
          }
          const c = valuesAt + 8 * stride * (target + top);
          const b = valuesAt + 8 * stride * (source + left);
          over("combineRows", columns, (i, j) => [
            c + 8 * i,
            factorsAt,
            panelAt,
            b + 8 * i,
            8 * stride,
            rows,
            depth,
            j - i,
          ]);
        }
      }
    },
  };
}
