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

export function tickText(value: number): string {
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e5)) return short(value, 10);
  const [mantissa, exponent] = value.toExponential(9).split("e").map(Number);
  return `${mantissa === 1 ? "" : `${short(mantissa, 10)}×`}${powerOfTen(exponent)}`;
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
  const flat = high - low <= 1e-9 * Math.abs(high);
  const room = flat ? 0.1 * Math.abs(high) || 1 : margin * (high - low);
  const domain = [low - room, high + room] as const;
  return { label, type: "linear", domain, ticks: roundTicks(domain, count), format: tickText };
}

/** Ticks stand at powers of ten; over a short span also at 2 and 5 times those, and over a shorter one evenly. */
export function logAxis(label: string, values: readonly number[]): Axis {
  const [least, most] = extent(values).map(Math.log10);
  const room = Math.max(0.06 * (most - least), 0.02);
  const [low, high] = [Math.max(least - room, -323), Math.min(most + room, 308)];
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
  const ticks = finer.length >= 3 ? finer : roundTicks(domain, 4).filter((tick) => tick > 0);
  return { ...axis, ticks: ticks.length > 6 ? ticks.filter((_, k) => k % 2 === 0) : ticks, format: tickText };
}

/** The place of a value along the axis, from 0 to 1. */
export function placeOn({ type, domain }: Axis): (value: number) => number {
  return Plot.scale({ x: { type, domain, range: [0, 1] } }).apply;
}
