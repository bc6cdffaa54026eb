import { InputError } from "../errors.ts";
import { type CellShape, referenceCorners } from "../mesh/mesh.ts";

/** The function constant + slope·ξ on the reference cell. */
interface AffineFactor {
  readonly constant: number;
  readonly slope: readonly number[];
}

/** A Lagrange element on the unit simplex or box. Its nodes are in VTK's order: the corners, then the edge midpoints. */
export interface LagrangeElement {
  readonly shape: CellShape;
  readonly dimension: number;
  readonly degree: number;
  /** The corner at the end of each reference axis; corner 0 is the origin. */
  readonly axes: readonly number[];
  /** The pairs of corners that have a node between them. */
  readonly edges: readonly (readonly [number, number])[];
  /** The shape function of each node, as a product. */
  readonly functions: readonly (readonly AffineFactor[])[];
}

const SIMPLEX_EDGES: readonly (readonly [number, number])[] = [
  [0, 1],
  [1, 2],
  [2, 0],
  [0, 3],
  [1, 3],
  [2, 3],
];

/** scale·factor + shift. */
function rescaled({ constant, slope }: AffineFactor, scale: number, shift: number): AffineFactor {
  return { constant: scale * constant + shift, slope: slope.map((s) => scale * s) };
}

/** P1 or P2 on a simplex, or Q1 on a box. In dimension 0 it is the single point that bounds an interval. */
export function lagrangeElement(shape: CellShape, dimension: number, degree: number): LagrangeElement {
  if (degree !== 1 && !(degree === 2 && shape === "simplex")) {
    throw new InputError(`There is no Lagrange element of degree ${degree} on a ${shape}. Choose P1, P2 or Q1.`);
  }
  const [origin, ...units] = referenceCorners("simplex", dimension);
  const coordinates = units.map((slope) => ({ constant: 0, slope }));
  if (shape === "box") {
    const functions = referenceCorners(shape, dimension).map((corner) =>
      coordinates.map((xi, axis) => (corner[axis] ? xi : rescaled(xi, -1, 1))),
    );
    return { shape, dimension, degree, axes: [1, 3, 4].slice(0, dimension), edges: [], functions };
  }
  const axes = [1, 2, 3].slice(0, dimension);
  const barycentric = [{ constant: 1, slope: origin.map(() => -1) }, ...coordinates];
  if (degree === 1) return { shape, dimension, degree, axes, edges: [], functions: barycentric.map((l) => [l]) };
  const edges = SIMPLEX_EDGES.slice(0, (dimension * (dimension + 1)) / 2);
  const functions = [
    ...barycentric.map((l) => [l, rescaled(l, 2, -1)]),
    ...edges.map(([a, b]) => [rescaled(barycentric[a], 4, 0), barycentric[b]]),
  ];
  return { shape, dimension, degree, axes, edges, functions };
}

function factorAt({ constant, slope }: AffineFactor, point: ArrayLike<number>): number {
  let value = constant;
  for (let r = 0; r < slope.length; r++) value += slope[r] * point[r];
  return value;
}

/** The shape function of `node` at a reference point, or its derivative along the reference axis `along`. */
export function shapeFunction(
  element: LagrangeElement,
  node: number,
  point: ArrayLike<number>,
  along?: number,
): number {
  let value = 1;
  let derivative = 0;
  for (const factor of element.functions[node]) {
    const at = factorAt(factor, point);
    if (along !== undefined) derivative = derivative * at + value * factor.slope[along];
    value *= at;
  }
  return along === undefined ? value : derivative;
}
