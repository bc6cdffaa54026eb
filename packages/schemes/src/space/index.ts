export type { Discretisation, Norm, Projection, Space } from "./space.ts";
