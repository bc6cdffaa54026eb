import { gapAround, memoised } from "subdiff/core";
import { greatest } from "../../data/sequences.ts";
import { significant } from "../../data/wording.ts";
import { dependsOn } from "../formula/tree.ts";
import { componentsOf, type Model } from "../manufacture/model.ts";
import { alongAxis, COORDINATES, type Point, valuesAt } from "../manufacture/samples.ts";
import { crossings, type Datum, dataOf, landmarks, TIME_AXIS, valueInside } from "./landmarks.ts";

/** Two meshes that both step over a pulse agree with each other. So the data themselves are held against a mesh. */

/** The nodes low + (high − low)·(k/count)^grading of one axis. */
export interface AxisMesh {
  readonly count: number;
  readonly grading?: number;
  /** The nodes themselves, where they follow no grading. */
  readonly nodes?: Float64Array;
}

/** A datum that changes faster near a place of an axis than a mesh can follow. */
export interface Pulse {
  readonly datum: string;
  readonly axis: number;
  readonly place: number;
}

export type Lookout = (axis: number, mesh: AxisMesh) => Pulse | undefined;

/** As a clause. */
export function describePulse({ datum, axis, place }: Pulse): string {
  const nodes = axis === TIME_AXIS ? "steps" : "cells";
  return `\`${datum}\` changes faster near ${COORDINATES[axis]} = ${significant(place, 3)} than the ${nodes} can follow`;
}

/** A datum on a line, sampled evenly and ever more closely towards each landmark. */
interface Profile {
  readonly at: (s: number) => number;
  readonly places: Float64Array;
  readonly values: Float64Array;
}

const EVEN_SAMPLES = 1024;
/** As shares of the axis. The irregular offsets keep a periodic datum from being met in one phase only. */
const evenShares = memoised(() =>
  new Float64Array(EVEN_SAMPLES).map((_, k) => (k + ((k * Math.SQRT2) % 1)) / EVEN_SAMPLES),
);
/** Distances from a landmark, as shares of the axis: from 1/128 down to 1e-12. */
const APPROACH = Array.from({ length: 100 }, (_, k) => 2 ** (-7 - k / 3));
/** The share of a datum's range that may hide between two nodes. */
const HIDDEN = 0.2;
const ROUNDING = 1e-10;

/** The share of its integral that a mesh may get wrong. Cells are dear, and all but the initial data are integrated in them. */
function mayMisweigh({ name, box }: Datum, axis: number): number {
  if (axis === TIME_AXIS) return 0.02;
  const isLine = box[1][0] === box[1][1];
  return isLine && (name === "initial" || name === "velocity") ? 0.04 : 0.25;
}

/** The datum's own points, and its highest and lowest among the crossings of landmarks, as at the top of a narrow bell. */
function probes(datum: Datum): Point[] {
  const at = valueInside(datum);
  const ranked = crossings(datum, [...datum.box.keys()])
    .map((point) => ({ point, value: at(point) }))
    .filter(({ value }) => Number.isFinite(value))
    .sort((a, b) => a.value - b.value);
  return [...new Set([...datum.points, ...[...ranked.slice(0, 1), ...ranked.slice(-1)].map(({ point }) => point)])];
}

function profile(datum: Datum, point: Point, axis: number): Profile {
  const [low, high] = datum.box[axis];
  const at = alongAxis(valueInside(datum), point, axis);
  // A pole is no pulse: it has no height to compare with.
  const marks = [low, ...landmarks(datum, point, axis), high].filter((mark) => Number.isFinite(at(mark)));
  const places = new Float64Array(EVEN_SAMPLES + 2 * APPROACH.length * marks.length);
  const shares = evenShares();
  for (let k = 0; k < EVEN_SAMPLES; k++) places[k] = low + shares[k] * (high - low);
  for (let k = 0, next = EVEN_SAMPLES; k < marks.length; k++) {
    for (let m = 0; m < APPROACH.length; m++) {
      places[next++] = marks[k] - APPROACH[m] * (high - low);
      places[next++] = marks[k] + APPROACH[m] * (high - low);
    }
  }
  places.sort();
  const values = new Float64Array(places.length);
  let count = 0;
  for (let k = 0; k < places.length; k++) {
    const value = places[k] > low && places[k] < high ? at(places[k]) : Number.NaN;
    if (!Number.isFinite(value)) continue;
    places[count] = places[k];
    values[count++] = value;
  }
  return { at, places: places.subarray(0, count), values: values.subarray(0, count) };
}

interface Misfit {
  /** How far the datum leaves the range of its values at the two nodes around it. */
  readonly hidden: number;
  /** The greatest error of the running integral of its interpolant, and the integral of its size. */
  readonly misweighed: number;
  readonly weight: number;
  /** Where the interpolant is furthest off. */
  readonly place: number;
}

function misfit({ at, places, values }: Profile, [low, high]: Datum["box"][number], mesh: AxisMesh): Misfit {
  const { count, grading = 1, nodes } = mesh;
  const node = (k: number): number => nodes?.[k] ?? low + (high - low) * (k / count) ** grading;
  const gapOf = (s: number): number =>
    nodes ? gapAround(nodes, s) : Math.floor(count * ((s - low) / (high - low)) ** (1 / grading));
  let [hidden, misweighed, weight, running, widest, place] = [0, 0, 0, 0, 0, low];
  let [from, to, left, right] = [low, low, 0, 0];
  for (let i = 0; i < places.length; i++) {
    const s = places[i];
    if (s >= to) {
      const k = gapOf(s);
      from = node(k);
      to = node(k + 1);
      left = at(from);
      right = at(to);
    }
    const gap = values[i] - left - ((right - left) * (s - from)) / (to - from);
    const width = ((i + 1 < places.length ? places[i + 1] : high) - (i > 0 ? places[i - 1] : low)) / 2;
    weight += width * Math.abs(values[i]);
    if (!Number.isFinite(gap)) continue;
    hidden = Math.max(hidden, values[i] - Math.max(left, right), Math.min(left, right) - values[i]);
    // A sample that stands for many steps says nothing of the error within them.
    running += Math.min(width, to - from) * gap;
    misweighed = Math.max(misweighed, Math.abs(running));
    if (Math.abs(gap) <= widest) continue;
    widest = Math.abs(gap);
    place = s;
  }
  return { hidden, misweighed, weight, place };
}

/** A derived source whose terms cancel is left with their rounding, which no mesh needs to follow. */
function isRounding({ formula, points }: Datum, lines: readonly Profile[]): boolean {
  const terms = formula.kind === "sum" ? formula.args : [];
  const size = greatest(terms.flatMap((term) => valuesAt(term, points)).map(Math.abs));
  return lines.every(({ values }) => values.every((value) => Math.abs(value) < ROUNDING * size));
}

/** How much a datum varies, but no less than a share of its size: a ripple on a large value does not matter. */
function rangeOf(lines: readonly Profile[]): number {
  let [top, bottom] = [-Infinity, Infinity];
  for (const { values } of lines) {
    for (let k = 0; k < values.length; k++) {
      top = Math.max(top, values[k]);
      bottom = Math.min(bottom, values[k]);
    }
  }
  return Math.max(top - bottom, 0.05 * Math.max(top, -bottom));
}

/** A datum on the lines along one axis. */
interface Sampled {
  readonly datum: Datum;
  readonly axis: number;
  readonly lines: readonly Profile[];
  readonly range: number;
}

function missedPlace({ datum, axis, lines, range }: Sampled, mesh: AxisMesh): number | undefined {
  const misfits = lines.map((line) => misfit(line, datum.box[axis], mesh));
  const allowed = mayMisweigh(datum, axis) * greatest(misfits.map(({ weight }) => weight));
  return misfits.find(({ hidden, misweighed }) => hidden > HIDDEN * range || misweighed > allowed)?.place;
}

/**
 * Samples the data of a problem once, to hold any number of meshes against them. The cells of a mesh from a file have no
 * one width, so only the steps are looked at there.
 */
export function lookout(model: Model): Lookout {
  const known = lookouts.get(model) ?? sampledLookout(model);
  lookouts.set(model, known);
  return known;
}

const lookouts = new WeakMap<Model, Lookout>();

function sampledLookout(model: Model): Lookout {
  const sampled = componentsOf(model)
    .flatMap(dataOf)
    .flatMap((datum) => {
      const points = probes(datum);
      return [...datum.box.keys()]
        .filter((axis) => axis === TIME_AXIS || !model.mesh)
        .filter((axis) => dependsOn(datum.formula, COORDINATES[axis]) && datum.box[axis][0] < datum.box[axis][1])
        .map((axis) => ({ datum, axis, lines: points.map((point) => profile(datum, point, axis)) }))
        .filter(({ lines }) => !isRounding(datum, lines))
        .map((each): Sampled => ({ ...each, range: rangeOf(each.lines) }));
    });
  return (wanted, mesh) => {
    for (const each of sampled) {
      const { datum, axis } = each;
      const place = axis === wanted ? missedPlace(each, mesh) : undefined;
      if (place === undefined) continue;
      const [low, high] = datum.box[axis];
      return { datum: datum.name, axis, place: Math.abs(place) < 1e-9 * (high - low) ? 0 : place };
    }
    return undefined;
  };
}
