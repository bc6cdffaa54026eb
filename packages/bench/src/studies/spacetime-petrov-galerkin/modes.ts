import { directSolver, multiply, type SpectralNode, spectralRule, submatrix } from "subdiff/core";
import type { Discretisation, SpaceFunction } from "subdiff/schemes";

type VectorMap = (x: Float64Array) => Float64Array;

/** The modes of the discrete Laplacian that carry a source profile. The rule is built on its inverse, which favours the low ones. */
export function modesOf(space: Discretisation, profile: SpaceFunction, count: number): SpectralNode[] {
  const [mass, stiffness] = [space.mass, space.laplacian()].map((matrix) => submatrix(matrix, space.free));
  const [byMass, byStiffness] = [mass, stiffness].map((matrix): VectorMap => {
    const solver = directSolver(matrix, { symmetric: true });
    return (b) => {
      const x = new Float64Array(b.length);
      solver.solve(b, x);
      return x;
    };
  });
  const load = space.loadOf(profile);
  const weigh: VectorMap = (x) => multiply(mass, x);
  const rule = spectralRule(
    (x) => byStiffness(weigh(x)),
    weigh,
    byMass(Float64Array.from(space.free, (i) => load[i])),
    count,
  );
  return rule.map(({ eigenvalue, weight }) => ({ eigenvalue: 1 / eigenvalue, weight }));
}
