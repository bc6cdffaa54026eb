export { createRandom, type Random } from "./random.ts";
export { median, quantile, studentQuantile } from "./statistics.ts";
