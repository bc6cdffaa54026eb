import { InputError } from "../errors.ts";
import { gaussJacobi, gaussLegendre, type QuadratureRule } from "./gauss.ts";

/** The weight of each point, as a share of the volume, and barycentric coordinates to be taken in every order. */
type Orbit = readonly [share: number, barycentric: readonly number[]];

const triangleOrbit = (share: number, a: number): Orbit => [share, [a, a, 1 - 2 * a]];
const tetrahedronOrbit = (share: number, a: number): Orbit => [share, [a, a, a, 1 - 3 * a]];

/** Symmetric rules with positive weights, where they have fewer points than the conical product. */
function symmetricOrbits(dimension: number, degree: number): Orbit[] | undefined {
  if (degree < 2 || degree > 5) return undefined;
  if (dimension === 2) {
    if (degree === 2) return [triangleOrbit(1 / 3, 1 / 6)];
    if (degree < 5) {
      return [
        triangleOrbit(0.22338158967801147, 0.4459484909159649),
        triangleOrbit(0.10995174365532187, 0.09157621350977074),
      ];
    }
    const root = Math.sqrt(15);
    return [
      [9 / 40, [1 / 3, 1 / 3, 1 / 3]],
      triangleOrbit((155 - root) / 1200, (6 - root) / 21),
      triangleOrbit((155 + root) / 1200, (6 + root) / 21),
    ];
  }
  if (dimension !== 3 || degree === 3) return undefined;
  if (degree === 2) return [tetrahedronOrbit(1 / 4, (5 - Math.sqrt(5)) / 20)];
  const edge = 0.04550370412564965;
  return [
    tetrahedronOrbit(0.11268792571801585, 0.3108859192633006),
    tetrahedronOrbit(0.07349304311636196, 0.09273525031089122),
    [0.042546020777081466, [edge, edge, 0.5 - edge, 0.5 - edge]],
  ];
}

function distinctOrders(values: readonly number[]): number[][] {
  if (values.length === 0) return [[]];
  return [...new Set(values)].flatMap((first) =>
    distinctOrders(values.toSpliced(values.indexOf(first), 1)).map((rest) => [first, ...rest]),
  );
}

function fromOrbits(orbits: readonly Orbit[], volume: number): QuadratureRule {
  const entries = orbits.flatMap(([share, barycentric]) =>
    distinctOrders(barycentric).map((point) => ({ weight: share * volume, point: point.slice(1) })),
  );
  return {
    points: Float64Array.from(entries.flatMap(({ point }) => point)),
    weights: Float64Array.from(entries, ({ weight }) => weight),
  };
}

/** Adds one axis at a time. On a simplex the section at height s is the simplex below, shrunk by 1 − s. */
function productRule(dimension: number, count: number, conical: boolean): QuadratureRule {
  if (dimension === 0) return { points: new Float64Array(0), weights: Float64Array.of(1) };
  const below = dimension - 1;
  const section = productRule(below, count, conical);
  const line = conical ? gaussJacobi(count, below, 0, 0, 1) : gaussLegendre(count, 0, 1);
  const points: number[] = [];
  const weights: number[] = [];
  line.points.forEach((height, k) => {
    section.weights.forEach((weight, q) => {
      const point = section.points.subarray(q * below, (q + 1) * below);
      points.push(...point.map((x) => (conical ? x * (1 - height) : x)), height);
      weights.push(weight * line.weights[k]);
    });
  });
  return { points: Float64Array.from(points), weights: Float64Array.from(weights) };
}

function pointsPerAxis(degree: number): number {
  if (!Number.isInteger(degree) || degree < 0 || degree > 99) {
    throw new InputError(`There is no quadrature rule of degree ${degree}. Give a whole number from 0 to 99.`);
  }
  return Math.floor(degree / 2) + 1;
}

/** The Gauss rule on [0, 1]^dimension that is exact to `degree` in each variable. */
export function tensorRule(dimension: number, degree: number): QuadratureRule {
  return productRule(dimension, pointsPerAxis(degree), false);
}

/**
 * A rule with positive weights on the simplex x ≥ 0, Σx ≤ 1, exact to total `degree`.
 * Degree 5 is Radon's 7-point rule on the triangle and a 14-point rule on the tetrahedron.
 */
export function simplexRule(dimension: number, degree: number): QuadratureRule {
  const count = pointsPerAxis(degree);
  const orbits = symmetricOrbits(dimension, degree);
  return orbits ? fromOrbits(orbits, dimension === 2 ? 1 / 2 : 1 / 6) : productRule(dimension, count, true);
}
