// AssemblyScript. The kernels work on byte addresses in a memory that the caller lays out; they allocate nothing.
export { combineRows } from "./product";
