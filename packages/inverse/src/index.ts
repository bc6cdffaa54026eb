export * from "./coefficients/index.ts";
export * from "./linear/index.ts";
export * from "./variational/index.ts";
export * from "./whole/index.ts";
