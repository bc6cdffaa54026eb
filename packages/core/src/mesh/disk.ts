import { InputError } from "../errors.ts";
import { type Mesh, simplexMesh } from "./mesh.ts";

/**
 * The unit disk as its centre and `rings` circles, of which the j-th has radius j/rings and 6j nodes. Neighbouring
 * circles are joined sector by sector, which gives 6·rings² triangles, none of them obtuse.
 */
export function diskMesh(rings: number): Mesh {
  if (!(Number.isInteger(rings) && rings >= 1)) throw new InputError(`A disk has 1 or more whole rings, not ${rings}.`);
  const nodes = [0, 0];
  const cells: number[] = [];
  const node = (ring: number, k: number): number => (ring === 0 ? 0 : 1 + 3 * ring * (ring - 1) + (k % (6 * ring)));
  for (let ring = 1; ring <= rings; ring++) {
    for (let k = 0; k < 6 * ring; k++) {
      const angle = (Math.PI * k) / (3 * ring);
      nodes.push((ring / rings) * Math.cos(angle), (ring / rings) * Math.sin(angle));
      const inner = k - Math.floor(k / ring);
      cells.push(node(ring - 1, inner), node(ring, k), node(ring, k + 1));
      if ((k + 1) % ring !== 0) cells.push(node(ring - 1, inner), node(ring, k + 1), node(ring - 1, inner + 1));
    }
  }
  return simplexMesh(2, nodes, cells);
}
