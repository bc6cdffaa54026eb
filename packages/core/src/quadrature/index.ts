export { simplexRule, tensorRule } from "./cells.ts";
export { gaussJacobi, gaussLegendre, type QuadratureRule } from "./gauss.ts";
