import { InputError } from "subdiff/core";

/** The two terms of J = φ + η·ψ at its minimiser. */
export interface PenalisedFit {
  readonly misfit: number;
  readonly penalty: number;
}

export interface PenalisedSolution extends PenalisedFit {
  readonly solution: Float64Array;
}

/** The minimiser of φ + η·ψ as a function of the weight η. One call may start from the result of the last. */
export type PenalisedMinimiser = (weight: number) => PenalisedSolution;

export function requirePositive(what: string, value: number): void {
  if (!(value > 0 && value < Infinity)) throw new InputError(`${what} is ${value}, but must be finite and above 0.`);
}

export function requireData(rows: number, data: Float64Array): void {
  if (data.length !== rows)
    throw new InputError(`The operator gives ${rows} values, but there are ${data.length} data.`);
  const bad = data.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw new InputError(`Datum ${bad} is ${data[bad]}. All data must be finite.`);
}

export function norm1(x: Float64Array): number {
  return x.reduce((sum, value) => sum + Math.abs(value), 0);
}

/** ½‖image − data‖². */
export function halfSquaredDistance(image: Float64Array, data: Float64Array): number {
  return image.reduce((sum, value, i) => sum + (value - data[i]) ** 2, 0) / 2;
}
