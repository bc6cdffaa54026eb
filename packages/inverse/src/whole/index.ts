export { type BoundaryElementSource, boundaryElementSource } from "./boundary-source.ts";
export {
  type DiffusivitySearchOptions,
  rationalDiffusivity,
  type SensorReadings,
  searchDiffusivity,
  sensorMisfit,
} from "./diffusivity-search.ts";
export { type LandweberIterate, landweberIterates } from "./landweber.ts";
