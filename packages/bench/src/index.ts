export * from "./contracts/index.ts";
export * from "./convergence/index.ts";
export * from "./inversion/index.ts";
export * from "./io/index.ts";
export * from "./problem/index.ts";
export * from "./report/index.ts";
export * from "./timing/index.ts";
export * from "./verify/index.ts";
