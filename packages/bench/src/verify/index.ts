export type * from "./figure.ts";
export type * from "./result.ts";
export type * from "./study.ts";
