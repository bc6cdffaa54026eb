import { switchesOf } from "../formula/derivative.ts";
import { dependsOn, freeVariables, isCall, nodesOf } from "../formula/tree.ts";
import { alongAxis, COORDINATES, type Point } from "../manufacture/samples.ts";
import { crossings, type Datum, landmarks, TIME_AXIS, valueInside } from "./landmarks.ts";

/** Where a datum is not smooth, and how badly. */

/** At the distance d from some set, the datum is smooth but for a term d^exponent: 0 is a jump, 1 a kink, and below 0 a pole. */
export interface Singularity {
  readonly exponent: number;
  /** How many dimensions that set lacks: 1 for a point on a line or a curve in the plane, 2 for a point in the plane. */
  readonly codimension: number;
  /** The line on which it was met. */
  readonly axis: number;
  readonly place: number;
  /** Whether the set is the whole plane `axis` = `place`, which a mesh can hold. */
  readonly isPlane: boolean;
}

/** The distances at which a singularity is measured, as shares of the axis. They are far below any cell, and far above round-off. */
const SPACINGS = [1e-4, 2.5e-5, 6.25e-6];
/** A fourth difference removes the smooth part up to d⁴, so that these exponents stand out. Higher ones cost no order here. */
const HIGHEST_EXPONENT = 2.6;
const FOURTH_DIFFERENCE = [1, -4, 6, -4, 1];
/** A steep but smooth datum shows no one exponent on both pairs of spacings. */
const AGREEMENT = 0.05;
/** A line that is moved by this share of the domain still meets a curve, and misses a point. */
const SHIFT = 3e-3;
const MOST_LINES = 16;

/** Whether the formula has any part that could be singular in this variable. */
export function mayBeSingular({ formula }: Datum, axis: number): boolean {
  const by = COORDINATES[axis];
  return (
    switchesOf(formula, by).length > 0 ||
    nodesOf(formula).some((part) => {
      if (!dependsOn(part, by)) return false;
      if (part.kind !== "power") return isCall(part, "log", "log1p", "asin", "acos", "acosh", "atanh", "atan2");
      const exponent = part.args[1].value ?? Number.NaN;
      return dependsOn(part.args[0], by) && !(Number.isInteger(exponent) && exponent >= 0);
    })
  );
}

/** The exponent at a place, from how fast the fourth differences there shrink with their spacing. */
export function exponentAt(
  f: (s: number) => number,
  place: number,
  [low, high]: Datum["box"][number],
): number | undefined {
  // The points straddle the place without touching it. At an end they all lie inside.
  const reach = 3 * SPACINGS[0] * (high - low);
  const first = place - low < reach ? 0.5 : high - place < reach ? -4.5 : -1.5;
  const [a, b, c] = SPACINGS.map((share) => {
    const terms = FOURTH_DIFFERENCE.map((weight, k) => weight * f(place + (first + k) * share * (high - low)));
    const size = Math.abs(terms.reduce((sum, term) => sum + term));
    return size > 1e-13 * Math.max(...terms.map(Math.abs)) ? size : Number.NaN;
  });
  const [coarse, fine] = [a / b, b / c].map((ratio) => Math.log(ratio) / Math.log(SPACINGS[0] / SPACINGS[1]));
  if (!(Math.abs(coarse - fine) < AGREEMENT && fine < HIGHEST_EXPONENT)) return undefined;
  return Math.round(100 * fine) / 100 || 0;
}

function onLine(datum: Datum, point: Point, axis: number): { place: number; exponent: number }[] {
  const value = valueInside(datum);
  const ends = axis === TIME_AXIS ? [] : datum.box[axis];
  return [...new Set([...landmarks(datum, point, axis), ...ends])].flatMap((place) => {
    const exponent = exponentAt(alongAxis(value, point, axis), place, datum.box[axis]);
    return exponent === undefined ? [] : [{ place, exponent }];
  });
}

/** The singularities that lines along these axes meet. Those of t = 0 are left to the series there. */
export function singularitiesOf(datum: Datum, axes: readonly number[]): Singularity[] {
  const free = axes.filter((axis) => datum.box[axis][0] < datum.box[axis][1]);
  const found = new Map<string, Singularity>();
  for (const axis of free.filter((along) => mayBeSingular(datum, along))) {
    const across = free.filter((other) => other !== axis && dependsOn(datum.formula, COORDINATES[other]));
    const planes = switchesOf(datum.formula, COORDINATES[axis]).every((part) => freeVariables(part).length === 1);
    for (const point of [...datum.points, ...crossings(datum, across, true).slice(1, MOST_LINES)]) {
      for (const { place, exponent } of onLine(datum, point, axis)) {
        const vanishes = across.filter((other) => {
          const [low, high] = datum.box[other];
          const moved = point.with(other, point[other] + (point[other] < high ? SHIFT : -SHIFT) * (high - low));
          return !onLine(datum, moved, axis).some((again) => again.exponent < exponent + AGREEMENT);
        });
        const codimension = 1 + vanishes.length;
        const isPlane = planes && codimension === 1;
        const key = `${axis} ${exponent} ${codimension} ${isPlane && place.toPrecision(9)}`;
        if (!found.has(key)) found.set(key, { exponent, codimension, axis, place, isPlane });
      }
    }
  }
  return [...found.values()];
}
