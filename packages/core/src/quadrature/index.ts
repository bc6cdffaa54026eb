export { gaussJacobi, gaussLegendre, type QuadratureRule } from "./gauss.ts";
