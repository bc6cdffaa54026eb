export { createRandom, type Random } from "./random.ts";
export { median, quantile } from "./statistics.ts";
