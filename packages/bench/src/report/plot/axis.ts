import * as Plot from "@observablehq/plot";
import { powerOfTen, short } from "../numbers.ts";

export interface Axis {
  readonly label: string;
  readonly type: "linear" | "log";
  readonly domain: readonly [number, number];
  readonly ticks: readonly number[];
  format(value: number): string;
}

export function extent(values: readonly number[]): [number, number] {
  if (values.length === 0) return [1, 1];
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

const isPlain = (value: number): boolean => value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e5);

/** One notation for all of these numbers: decimals, or else powers of ten. */
export function notationFor(values: readonly number[]): (value: number) => string {
  const plain = values.every(isPlain);
  return (value) => {
    if (plain || value === 0) return short(value, 12);
    const [mantissa, exponent] = value.toExponential(11).split("e").map(Number);
    return `${mantissa === 1 ? "" : `${short(mantissa, 12)}×`}${powerOfTen(exponent)}`;
  };
}

/** Multiples of 1, 2 or 5 times a power of ten, about `count` of them. */
function roundTicks([low, high]: readonly [number, number], count: number): number[] {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= 0.75 * rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step || 0);
}

/** `margin` is the share of the values' span that is left free at each end. */
export function linearAxis(label: string, values: readonly number[], margin = 0.04, count = 5): Axis {
  const [low, high] = extent(values);
  const size = Math.abs(high) > 1e-250 ? Math.abs(high) : 0;
  const flat = high - low <= Math.max(1e-9 * size, 1e-259);
  const room = flat ? 0.1 * size || 1 : margin * (high - low);
  const domain = [low - room, high + room] as const;
  const ticks = roundTicks(domain, count);
  return { label, type: "linear", domain, ticks, format: notationFor(ticks) };
}

/** Ticks stand at powers of ten; over a short span also at 2 and 5 times those, and over a shorter one evenly. */
export function logAxis(label: string, values: readonly number[]): Axis {
  const [least, most] = extent(values).map(Math.log10);
  const room = Math.max(0.06 * (most - least), 0.02);
  const [low, high] = [least - room, most + room];
  const domain = [10 ** low, 10 ** high] as const;
  const axis = { label, type: "log", domain } as const;
  const inside = (tick: number): boolean => tick >= domain[0] && tick <= domain[1];
  const exponents = Array.from({ length: Math.ceil(high - low) + 1 }, (_, k) => Math.floor(low) + k);
  const stride = Math.ceil((high - low) / 7);
  const decades = exponents.flatMap((exponent) => (exponent % stride === 0 ? Number(`1e${exponent}`) : []));
  if (decades.filter(inside).length >= 3) {
    return { ...axis, ticks: decades.filter(inside), format: (tick) => powerOfTen(Math.round(Math.log10(tick))) };
  }
  const finer = decades.flatMap((decade) => [decade, 2 * decade, 5 * decade]).filter(inside);
  const even = roundTicks(domain, 4).filter((tick) => tick > 0);
  const ticks = finer.length >= 3 ? finer : even;
  return { ...axis, ticks, format: notationFor(ticks) };
}

/** The place of a value along the axis, from 0 to 1. */
export function placeOn({ type, domain }: Axis): (value: number) => number {
  return Plot.scale({ x: { type, domain, range: [0, 1] } }).apply;
}
