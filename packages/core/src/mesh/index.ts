export { diskMesh } from "./disk.ts";
export { gridMesh } from "./grid.ts";
export { type CellShape, type Mesh, simplexMesh } from "./mesh.ts";
