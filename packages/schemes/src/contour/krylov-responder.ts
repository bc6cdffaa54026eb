import { axpy, entryIndex, multiply, norm2, SolveError } from "subdiff/core";
import { type Coordinates, krylovBasis } from "../reduced/basis.ts";
import { addCombination } from "../reduced/combinations.ts";
import type { Discretisation } from "../space/space.ts";
import { type Complex, inverse } from "./hyperbola.ts";
import type { Excitation, Responder } from "./responder.ts";

/**
 * With K = σ·M + A and S = K⁻¹M, the system (s·M + A)·u = b is (I + (s − σ)·S)·u = K⁻¹b. So one real factor and one
 * Krylov space of S serve every node of the contour, and each node solves only a small system in that space.
 */

/** The space grows until no residual is above this share of its right side. */
const RESIDUAL = 1e-15;
const GROWTH = 1.15;

/** Whether the mass is one positive diagonal, and each node is coupled to whole lines of others, so that factors are dense. */
export function suitsKrylov({ mass, size, dimension, nonlocal }: Discretisation, { masses }: Excitation): boolean {
  if (nonlocal || dimension < 2 || masses.length !== 1 || masses[0] !== mass) return false;
  if (mass.column.length < size ** (1 + 1 / dimension)) return false;
  const isPositive = (node: number): boolean => mass.values[entryIndex(mass, node, node)] > 0;
  return mass.values.filter((value) => value !== 0).length === size && [...Array(size).keys()].every(isPositive);
}

/** y += (re + i·im)·x on the complex entries from `first` to before `end`. */
function addMultiple(re: number, im: number, x: Float64Array, y: Float64Array, first: number, end: number): void {
  for (let k = 2 * first; k < 2 * end; k += 2) {
    y[k] += re * x[k] - im * x[k + 1];
    y[k + 1] += re * x[k + 1] + im * x[k];
  }
}

/** y += factor·x for a real x. */
function addScaled([re, im]: Complex, x: Float64Array, y: Float64Array): void {
  for (let k = 0; k < x.length; k++) {
    y[2 * k] += re * x[k];
    y[2 * k + 1] += im * x[k];
  }
}

/** Clears the rows from `pivot` + 1 to before `end` in one column, with the greatest entry there as the pivot. */
function eliminate(columns: readonly Float64Array[], pivot: number, end: number): void {
  const own = columns[pivot];
  const size = (row: number): number => Math.abs(own[2 * row]) + Math.abs(own[2 * row + 1]);
  let best = pivot;
  for (let row = pivot + 1; row < end; row++) if (size(row) > size(best)) best = row;
  const [re, im] = inverse([own[2 * best], own[2 * best + 1]]);
  for (let j = pivot; j < columns.length; j++) {
    const column = columns[j];
    const a = column[2 * best];
    const b = column[2 * best + 1];
    column[2 * best] = column[2 * pivot];
    column[2 * best + 1] = column[2 * pivot + 1];
    column[2 * pivot] = a;
    column[2 * pivot + 1] = b;
    if (j > pivot) addMultiple(im * b - re * a, -re * b - im * a, own, column, pivot + 1, end);
  }
}

/**
 * Overwrites each right side r with the y for which (I + c·H)·y = r on the vectors that have an image. H is triangular
 * but for a narrow band. Returns the greatest residual on the other vectors, as a share of its right side.
 */
function solveProjected(
  images: readonly Coordinates[],
  c: Complex,
  sides: readonly Float64Array[],
  room: Float64Array[],
): number {
  const m = images.length;
  const sizes = sides.map(norm2);
  for (let j = 0; j < m; j++) {
    room[j] ??= new Float64Array(2 * images[j].length + 2);
    addScaled(c, images[j], room[j].fill(0));
    room[j][2 * j] += 1;
  }
  const columns = [...room.slice(0, m), ...sides];
  for (let j = 0; j < m; j++) eliminate(columns, j, Math.min(m, images[j].length));
  for (let j = m - 1; j >= 0; j--) {
    const [re, im] = inverse([room[j][2 * j], room[j][2 * j + 1]]);
    for (const y of sides) {
      const a = re * y[2 * j] - im * y[2 * j + 1];
      const b = re * y[2 * j + 1] + im * y[2 * j];
      y[2 * j] = a;
      y[2 * j + 1] = b;
      addMultiple(-a, -b, room[j], y, 0, j);
      addMultiple(-a, -b, room[j], y, m, images[j].length);
    }
  }
  const residuals = sides.map((y, k) => norm2(y.subarray(2 * m)) / (sizes[k] || 1));
  for (const y of sides) y.fill(0, 2 * m);
  return Math.max(...residuals);
}

/** `sigma` is a usual size of the shifts. */
export function krylovResponder(space: Discretisation, { starts, data }: Excitation, sigma: number): Responder {
  const { size, mass, fixed } = space;
  const stiffness = space.stiffness(0, new Float64Array(size));
  const basis = krylovBasis(space, stiffness, sigma);
  const toStarts = starts.map((start) => basis.addResponse(multiply(mass, start)));
  // The mass is diagonal, so the values on the fixed nodes act through the stiffness alone.
  const toData = data.map((vector) => {
    const held = new Float64Array(size);
    for (const node of fixed) held[node] = -vector[node];
    return basis.addResponse(axpy(1, vector, multiply(stiffness, held)));
  });
  const answers = Array.from({ length: data.length + 1 }, () => new Float64Array(2 * size));
  const room: Float64Array[] = [];
  basis.grow(basis.vectors.length);
  return {
    respond([{ shift, ofStarts }]) {
      for (;;) {
        const { images, vectors } = basis;
        const sides = answers.map((answer) => answer.subarray(0, 2 * vectors.length).fill(0));
        for (const [k, factor] of ofStarts.entries()) addScaled(factor, toStarts[k], sides[0]);
        for (const [m, coordinates] of toData.entries()) addScaled([1, 0], coordinates, sides[m + 1]);
        const residual = solveProjected(images, [shift[0] - sigma, shift[1]], sides, room);
        if (residual <= RESIDUAL) return answers;
        if (!(residual < Infinity)) throw new SolveError("A system of the contour method is singular.");
        basis.grow(Math.ceil(GROWTH * vectors.length));
      }
    },
    state(coordinates): Float64Array {
      const values = new Float64Array(size);
      addCombination(basis.vectors, coordinates.subarray(0, basis.vectors.length), values);
      return values;
    },
  };
}
