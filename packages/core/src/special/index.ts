export { erf, erfc, erfcx, gamma, logGamma } from "./gamma.ts";
export { hermiteFunctions, hermiteGrid } from "./hermite.ts";
export { mittagLeffler } from "./mittag-leffler.ts";
