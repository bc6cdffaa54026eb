export {
  type BoundaryElementModel,
  type BoundaryElementOptions,
  type BoundaryElementSolution,
  boundaryElementModel,
} from "./boundary-elements.ts";
