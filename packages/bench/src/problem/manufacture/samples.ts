import { significant } from "../../data/wording.ts";
import { type Compiled, compile } from "../formula/compile.ts";
import { type Separation, separate } from "../formula/separate.ts";
import { AXES, type Expression, type Variable } from "../formula/tree.ts";
import { type MeshDomain, meanOf, pointInMesh } from "./mesh.ts";

export interface Region {
  /** Empty for an ordinary differential equation. */
  readonly domain: readonly (readonly [Expression, Expression])[];
  /** With it, `domain` is the least box that holds it. */
  readonly mesh?: MeshDomain;
  /** 1 in a steady problem, where nothing depends on it. */
  readonly time: number;
  readonly steady?: boolean;
}

/** Values of x, y, z and t, and for a kernel of xi, eta and zeta. */
export type Point = readonly number[];
export const COORDINATES: readonly Variable[] = ["x", "y", "z", "t", "xi", "eta", "zeta"];

/** Square roots of primes, whose multiples fill the unit cube evenly and avoid its symmetric points. */
const STRIDES = [2, 3, 5, 7, 11, 13, 17].map(Math.sqrt);

export function boundsOf({ domain }: Pick<Region, "domain">): [number, number][] {
  return domain.map(([low, high]) => [low.value as number, high.value as number]);
}

/** The interval of an axis, or of t. */
export function intervalOf(region: Region, by: Variable): readonly [number, number] {
  return boundsOf(region)[COORDINATES.indexOf(by)] ?? [0, region.time];
}

function pointAt(region: Region, fraction: (coordinate: number) => number): Point {
  const bounds = boundsOf(region);
  const box = AXES.map((_, axis) => bounds[axis] ?? [0, 0]);
  return [...box, [0, region.time], ...box].map(([low, high], k) => low + (high - low) * fraction(k));
}

/** Points strictly inside the region, the same in every run. */
export function samplePoints(region: Region, count = 40): Point[] {
  return Array.from({ length: count }, (_, n) => {
    const fractions = STRIDES.map((stride) => ((n + 1) * stride) % 1);
    const { mesh, time } = region;
    if (!mesh) return pointAt(region, (k) => fractions[k]);
    return [...pointInMesh(mesh, fractions), time * fractions[3], ...pointInMesh(mesh, fractions.toReversed())];
  });
}

/** The corners of the region in space, at its first and last time. Some nodes of its boundary stand for those of a mesh. */
export function cornerPoints(region: Region): Point[] {
  if (region.mesh) {
    const { mesh } = region.mesh;
    const nodes = mesh.sides.flatMap((part) =>
      [0, part.length >> 2, part.length >> 1, part.length - 1].map((k) => part[k]),
    );
    return nodes.map((node) => meanOf(mesh, [node])).flatMap((at) => [0, region.time].map((t) => [...at, t, ...at]));
  }
  return Array.from({ length: 16 }, (_, n) => pointAt(region, (k) => (n >> (k % 4)) & 1));
}

const compiledOnce = new WeakMap<Expression, Compiled>();

export function evaluator(expression: Expression): (point: Point) => number {
  const { value } = expression;
  if (value !== undefined) return () => value;
  const compiled = compiledOnce.get(expression) ?? compile(expression, COORDINATES);
  compiledOnce.set(expression, compiled);
  return (p) => compiled(p[0], p[1], p[2], p[3], p[4], p[5], p[6]);
}

/** A function along the line through a point. */
export function alongAxis(value: (point: Point) => number, point: Point, axis: number): (s: number) => number {
  const moved = [...point];
  return (s) => {
    moved[axis] = s;
    return value(moved);
  };
}

export function valuesAt(expression: Expression, points: readonly Point[]): number[] {
  return points.map(evaluator(expression));
}

export const rounded = (value: number): string => significant(value, 6);

export function describePoint({ domain, steady }: Region, point: Point, withTime = true): string {
  const space = domain.map((_, axis) => `${AXES[axis]} = ${rounded(point[axis])}`);
  return [...space, ...((withTime && !steady) || space.length === 0 ? [`t = ${rounded(point[3])}`] : [])].join(", ");
}

/** `separate`, splitting only those exponentials whose factors stay far from overflow in the region. */
export function separateIn(region: Region, expression: Expression, own: readonly Variable[]): Separation {
  const points = [...cornerPoints(region), ...samplePoints(region, 16)];
  return separate(expression, own, (exponent) => valuesAt(exponent, points).every((value) => Math.abs(value) < 150));
}
