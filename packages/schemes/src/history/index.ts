export { createMemory } from "./choose.ts";
export type { DensityPiece, Memory, MemoryKernel, MemoryMethod, PowerTail } from "./memory.ts";
