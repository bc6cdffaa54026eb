export { gridMesh } from "./grid.ts";
export { type CellShape, type Mesh, simplexMesh } from "./mesh.ts";
