import { InputError } from "../errors.ts";
import { type CellShape, referenceCorners } from "../mesh/mesh.ts";

/** The function constant + slope·ξ on the reference cell. */
interface AffineFactor {
  readonly constant: number;
  readonly slope: readonly number[];
}

/** A Lagrange element on the unit simplex or box. Its nodes are in VTK's order: the corners, then the midpoints. */
export interface LagrangeElement {
  readonly shape: CellShape;
  readonly dimension: number;
  readonly degree: number;
  /** The corner at the end of each reference axis; corner 0 is the origin. */
  readonly axes: readonly number[];
  /** The pairs of corners that have a node between them. */
  readonly midpoints: readonly (readonly [number, number])[];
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

/** The edges, faces and centre of a box, by dimension, each as the midpoint of its lowest and its highest corner. */
// biome-ignore format: a row for each kind of node
const BOX_MIDPOINTS: readonly LagrangeElement["midpoints"][] = [
  [],
  [[0, 1]],
  [[0, 1], [1, 2], [3, 2], [0, 3], [0, 2]],
  [
    [0, 1], [1, 2], [3, 2], [0, 3], [4, 5], [5, 6], [7, 6], [4, 7], [0, 4], [1, 5], [2, 6], [3, 7],
    [0, 7], [1, 6], [0, 5], [3, 6], [0, 2], [4, 6],
    [0, 6],
  ],
];

/** scale·factor + shift. */
function rescaled({ constant, slope }: AffineFactor, scale: number, shift: number): AffineFactor {
  return { constant: scale * constant + shift, slope: slope.map((s) => scale * s) };
}

function boxElement(dimension: number, degree: number, coordinates: readonly AffineFactor[]): LagrangeElement {
  const corners = referenceCorners("box", dimension);
  const ends = degree === 1 ? [] : BOX_MIDPOINTS[dimension];
  const midpoints = ends.map(([a, b]) => corners[a].map((at, axis) => (at + corners[b][axis]) / 2));
  // Along each axis, the product of (degree·ξ − k)/(degree·at − k) over the other nodes k/degree.
  const along = (xi: AffineFactor, at: number): AffineFactor[] =>
    [0, 1, 2]
      .filter((k) => k <= degree && k !== degree * at)
      .map((k) => rescaled(xi, degree / (degree * at - k), k / (k - degree * at)));
  const functions = [...corners, ...midpoints].map((node) => coordinates.flatMap((xi, axis) => along(xi, node[axis])));
  return { shape: "box", dimension, degree, axes: [1, 3, 4].slice(0, dimension), midpoints: ends, functions };
}

/** P1 or P2 on a simplex, Q1 or Q2 on a box. In dimension 0 it is the single point that bounds an interval. */
export function lagrangeElement(shape: CellShape, dimension: number, degree: number): LagrangeElement {
  if (degree !== 1 && degree !== 2) throw new InputError(`There is no element of degree ${degree}. Choose 1 or 2.`);
  const [origin, ...units] = referenceCorners("simplex", dimension);
  const coordinates = units.map((slope) => ({ constant: 0, slope }));
  if (shape === "box") return boxElement(dimension, degree, coordinates);
  const axes = [1, 2, 3].slice(0, dimension);
  const barycentric = [{ constant: 1, slope: origin.map(() => -1) }, ...coordinates];
  if (degree === 1) return { shape, dimension, degree, axes, midpoints: [], functions: barycentric.map((l) => [l]) };
  const edges = SIMPLEX_EDGES.slice(0, (dimension * (dimension + 1)) / 2);
  const functions = [
    ...barycentric.map((l) => [l, rescaled(l, 2, -1)]),
    ...edges.map(([a, b]) => [rescaled(barycentric[a], 4, 0), barycentric[b]]),
  ];
  return { shape, dimension, degree, axes, midpoints: edges, functions };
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
