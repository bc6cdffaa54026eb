import { InputError } from "subdiff/core";
import type { Memory, MemoryKernel } from "./memory.ts";

/** The same weights, with those of a convolution computed once. */
export function tabulated(kernel: MemoryKernel): MemoryKernel {
  const { steps } = kernel;
  if (!kernel.convolution || steps < 3) return kernel;
  const lastRow = new Float64Array(steps + 1);
  kernel.weights(steps, lastRow, 2, steps);
  function weights(n: number, out: Float64Array, first: number, last: number): void {
    if (first === 1) kernel.weights(n, out, 1, 1);
    for (let j = Math.max(first, 2); j <= last; j++) out[j] = lastRow[steps - n + j];
  }
  return { ...kernel, weights };
}

function allocate(vectors: number, size: number): Float64Array {
  try {
    return new Float64Array(vectors * size);
  } catch {
    const gigabytes = ((8 * vectors * size) / 1e9).toFixed(1);
    throw new InputError(`The direct memory sum would hold ${gigabytes} GB. Use fewer steps or cells.`);
  }
}

/** The sum as it is written, at a cost of n vector updates in step n: the reference for the fast sum. */
export function directMemory(kernel: MemoryKernel, size: number): Memory {
  const slots = Math.min(kernel.steps, (kernel.span ?? Infinity) - 1);
  const stored = allocate(slots, size);
  const row = new Float64Array(kernel.steps + 1);
  const offset = (j: number): number => ((j - 1) % slots) * size;
  let count = 0;
  return {
    push(vector: Float64Array): void {
      if (slots > 0) stored.set(vector, offset(++count));
    },
    sum(n: number, out: Float64Array): void {
      out.fill(0);
      let j = Math.max(1, n - slots);
      if (j === n) return;
      kernel.weights(n, row, j, n - 1);
      if (size === 1 && slots === kernel.steps) {
        let sum = 0;
        for (; j < n; j++) sum += row[j] * stored[j - 1];
        out[0] = sum;
        return;
      }
      // Four vectors a pass, so that `out` is read and written a quarter as often.
      for (; j + 3 < n; j += 4) {
        const w0 = row[j];
        const w1 = row[j + 1];
        const w2 = row[j + 2];
        const w3 = row[j + 3];
        const at0 = offset(j);
        const at1 = offset(j + 1);
        const at2 = offset(j + 2);
        const at3 = offset(j + 3);
        for (let i = 0; i < size; i++) {
          out[i] += w0 * stored[at0 + i] + w1 * stored[at1 + i] + w2 * stored[at2 + i] + w3 * stored[at3 + i];
        }
      }
      for (; j < n; j++) {
        const weight = row[j];
        const at = offset(j);
        for (let i = 0; i < size; i++) out[i] += weight * stored[at + i];
      }
    },
  };
}
