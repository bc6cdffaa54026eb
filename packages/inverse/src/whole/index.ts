export { type BoundaryElementSource, boundaryElementSource } from "./boundary-source.ts";
export { type LandweberIterate, landweberIterates } from "./landweber.ts";
