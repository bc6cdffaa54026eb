import { substitute } from "../formula/algebra.ts";
import { switchesOf } from "../formula/derivative.ts";
import { signChanges } from "../formula/quadrature.ts";
import { dependsOn, type Expression, freeVariables, nodesOf } from "../formula/tree.ts";
import { type Model, nameOfSide } from "../manufacture/model.ts";
import { alongAxis, boundsOf, COORDINATES, evaluator, type Point, samplePoints } from "../manufacture/samples.ts";

/** A formula tells where it does something sudden, which no sampling of its values would find. */

/** The place of t in a `Point`. */
export const TIME_AXIS = 3;
const MOST_LANDMARKS = 32;
const MOST_CROSSINGS = 4096;
/** It stands in for u, and is no root of a usual nonlinear term. */
export const SOME_STATE = 0.618;

/** A coefficient or datum, and the box of x, y, z and t in which it counts. */
export interface Datum {
  /** Its key in the file. */
  readonly name: string;
  readonly formula: Expression;
  readonly box: readonly (readonly [number, number])[];
  /** A few points of the box. */
  readonly points: readonly Point[];
  /** On a mesh, whether a point of the box lies in the domain. */
  readonly contains?: (point: Point) => boolean;
}

/** A formula in the whole domain, or on the side with this index in SIDES. */
export function datumOf(model: Model, name: string, given: Expression, side?: number): Datum {
  const bounds = boundsOf(model);
  const box: Datum["box"] = [...[0, 1, 2].map((axis) => bounds[axis] ?? [0, 0]), [0, model.time]];
  const formula = substitute(given, { u: SOME_STATE, u_delayed: SOME_STATE });
  const points = samplePoints(model, 2);
  if (side === undefined) return { name, formula, box, points, contains: model.mesh?.contains };
  // A side of a mesh is no face of the box, so its data are followed in time only, at one point.
  const [own] = model.boundary[side].side?.points ?? [];
  if (own)
    return { name, formula, box: box.map((ends, k) => (k === TIME_AXIS ? ends : [own[k], own[k]])), points: [own] };
  const [axis, at] = [side >> 1, box[side >> 1][side & 1]];
  return { name, formula, box: box.with(axis, [at, at]), points: points.map((point) => point.with(axis, at)) };
}

export const sideName = (model: Model, side: number): string => `boundary.${nameOfSide(model, side)}`;

/** The datum's value, which is NaN outside the domain. */
export function valueInside({ formula, contains }: Datum): (point: Point) => number {
  const value = evaluator(formula);
  return contains ? (point) => (contains(point) ? value(point) : Number.NaN) : value;
}

/** The coefficients and data that are not constant. */
export function dataOf(model: Model): Datum[] {
  const { source, initial, velocity, diffusion, advection, reaction, nonlinear, kernel, alpha, boundary } = model;
  const inside = { source, initial, velocity, diffusion, advection, reaction, nonlinear, kernel, alpha };
  const varying = (name: string, formulas: readonly Expression[], side?: number): Datum[] =>
    formulas.filter((part) => freeVariables(part).length > 0).map((part) => datumOf(model, name, part, side));
  return [
    ...Object.entries(inside).flatMap(([name, parts]) => varying(name, [parts ?? []].flat(2))),
    ...boundary.flatMap(({ value, transfer }, side) => varying(sideName(model, side), [value, transfer], side)),
  ];
}

function rootsAlong(parts: readonly Expression[], { box }: Datum, point: Point, axis: number): number[] {
  const roots = parts
    .slice(0, MOST_LANDMARKS)
    .flatMap((part) => signChanges(alongAxis(evaluator(part), point, axis), ...box[axis]));
  return [...new Set(roots)].slice(0, MOST_LANDMARKS).sort((a, b) => a - b);
}

/** Where a switch flips or a sum changes sign on the line through a point: the edges of a pulse, the middle of a bell. */
export function landmarks(datum: Datum, point: Point, axis: number): number[] {
  const by = COORDINATES[axis];
  const sums = nodesOf(datum.formula).filter((part) => part.kind === "sum" && dependsOn(part, by));
  return rootsAlong([...switchesOf(datum.formula, by), ...sums], datum, point, axis);
}

/** The times inside the interval at which a switch in one of these data flips, ascending. */
export function switchingTimes(data: readonly Datum[]): number[] {
  const times = data.flatMap((datum) => {
    const switches = switchesOf(datum.formula, "t").filter((part) => freeVariables(part).length === 1);
    return rootsAlong(switches, datum, datum.points[0], TIME_AXIS).filter((t) => t > 0 && t < datum.box[TIME_AXIS][1]);
  });
  return [...new Set(times)].sort((a, b) => a - b).slice(0, MOST_LANDMARKS);
}

/** The datum's first point, and those where the landmarks of these axes, or the middles between them, cross. */
export function crossings(datum: Datum, axes: readonly number[], withEnds = false): Point[] {
  let points = [datum.points[0]];
  for (const axis of axes) {
    const marks = landmarks(datum, datum.points[0], axis);
    const middles = marks.slice(1).map((mark, k) => (mark + marks[k]) / 2);
    const places = [...marks, ...middles, ...(withEnds ? datum.box[axis] : [])];
    points = points.flatMap((point) => [point, ...places.map((at) => point.with(axis, at))]).slice(0, MOST_CROSSINGS);
  }
  return points;
}
