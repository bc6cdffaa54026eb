export { type VectorBank, vectorBank } from "./bank.ts";
export { type KernelThread, type SharedKernels, withKernelThread } from "./thread.ts";
