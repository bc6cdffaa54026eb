export { erf, erfc, erfcx, gamma, logGamma } from "./gamma.ts";
export { mittagLeffler } from "./mittag-leffler.ts";
