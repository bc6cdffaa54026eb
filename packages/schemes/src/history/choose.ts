import { directMemory } from "./direct.ts";
import type { Memory, MemoryKernel, MemoryMethod } from "./memory.ts";

/** The memory sum for vectors of `size` entries. */
export function createMemory(kernel: MemoryKernel, size: number, _method: MemoryMethod = "auto"): Memory {
  return directMemory(kernel, size);
}
