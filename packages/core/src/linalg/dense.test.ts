import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, SolveError } from "../errors.ts";
import {
  complexEigenvalues,
  denseCholesky,
  denseLeastSquares,
  denseLu,
  denseSvd,
  generalisedEigen,
  symmetricEigen,
} from "./decompositions.ts";
import {
  denseFromRows,
  denseFromSparse,
  denseMatrix,
  denseMultiply,
  denseMultiplyTransposed,
  denseRow,
  transposeDense,
} from "./dense.ts";
import { conjugateGradient, gmres } from "./krylov.ts";
import { denseProduct } from "./product.ts";
import { multiply, multiplyTransposed, sparseFromTriplets, submatrix, transposeSparse } from "./sparse.ts";
import { axpy, dot, norm2, normMax } from "./vector.ts";

const side = fc.integer({ min: 1, max: 7 });
const entries = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 49, maxLength: 49 });
const matrices = fc.tuple(side, side, entries).map(([m, n, drawn]) => denseMatrix(m, n, (i, j) => drawn[7 * i + j]));
const ramp = (n) => new Float64Array(n).map((_, i) => i - 1.5);
const expectClose = (x, y) => expect(normMax(axpy(-1, y, x.slice()))).toBeLessThan(1e-9);
const holds = (property) => fc.assert(fc.property(matrices, property));

/** AᵀA + shift·I. */
function gram(a, shift) {
  const product = denseProduct(a, a, { transposeA: true });
  for (let i = 0; i < a.columns; i++) product.values[i * (a.columns + 1)] += shift;
  return product;
}

test("dense LU and Cholesky undo a product", () =>
  holds((a) => {
    const [definite, x] = [gram(a, 1), ramp(a.columns)];
    for (const factor of [denseLu, denseCholesky]) expectClose(factor(definite).solve(denseMultiply(definite, x)), x);
  }));

test("the residual of least squares is orthogonal to the columns", () =>
  holds((a) => {
    const tall = denseMatrix(
      a.rows + a.columns,
      a.columns,
      (i, j) => a.values[i * a.columns + j] ?? +(i - a.rows === j),
    );
    const b = ramp(tall.rows);
    const residual = axpy(-1, b, denseMultiply(tall, denseLeastSquares(tall, b)));
    expect(normMax(denseMultiplyTransposed(tall, residual))).toBeLessThan(1e-9);
  }));

test("the singular system rebuilds a tall or a wide matrix", () =>
  holds((a) => {
    const { values, left, right } = denseSvd(a);
    const scaled = denseMatrix(right.rows, right.columns, (k, j) => values[k] * denseRow(right, k)[j]);
    expectClose(denseProduct(left, scaled, { transposeA: true }).values, a.values);
    expect(values).toEqual(values.toSorted().reverse());
  }));

test("eigenpairs satisfy their equation and are normalised", () =>
  holds((a) => {
    const n = a.columns;
    const [stiffness, identity] = [gram(a, -3), denseMatrix(n, n, (i, j) => +(i === j))];
    const mass = denseMatrix(n, n, (i, j) => 0.5 ** Math.abs(i - j));
    for (const [{ values, vectors }, b] of [
      [symmetricEigen(stiffness), identity],
      [generalisedEigen(stiffness, mass), mass],
    ]) {
      for (const [k, value] of values.entries()) {
        const [v, weighted] = [denseRow(vectors, k), denseMultiply(b, denseRow(vectors, k))];
        expect(normMax(axpy(-value, weighted, denseMultiply(stiffness, v)))).toBeLessThan(1e-9);
        expect(dot(v, weighted)).toBeCloseTo(1, 10);
      }
    }
  }));

test("a quarter turn has the eigenvalues ±i", () => {
  const { real, imaginary } = complexEigenvalues(denseMatrix(2, 2, (i, j) => i - j));
  expectClose(Float64Array.of(...real, ...imaginary.toSorted()), Float64Array.of(0, 0, -1, 1));
});

test("the decompositions refuse what they cannot answer", () => {
  const withNaN = denseMatrix(2, 2, (i, j) => (i === j ? 1 : Number.NaN));
  for (const decompose of [denseLu, denseCholesky, denseSvd, symmetricEigen, complexEigenvalues]) {
    expect(() => decompose(withNaN)).toThrow(/not finite/);
  }
  expect(() => denseLu(denseMatrix(2, 2, () => 1))).toThrow(SolveError);
  expect(() => denseCholesky(denseFromRows([[-1]]))).toThrow(/not positive definite/);
  expect(() => denseLu(denseMatrix(2, 3))).toThrow(InputError);
});

test("a sparse matrix adds repeated triplets, and acts like the dense one", () =>
  holds((a) => {
    const places = [...a.values.keys(), ...a.values.keys()].filter((k) => a.values[k] !== 0).reverse();
    const triplets = [(k) => Math.floor(k / a.columns), (k) => k % a.columns, (k) => a.values[k] / 2];
    const sparse = sparseFromTriplets(a.rows, a.columns, ...triplets.map((part) => places.map(part)));
    expect(denseFromSparse(transposeSparse(sparse))).toEqual(transposeDense(a));
    expectClose(multiply(sparse, ramp(a.columns)), denseMultiply(a, ramp(a.columns)));
    expectClose(multiplyTransposed(sparse, ramp(a.rows)), denseMultiplyTransposed(a, ramp(a.rows)));
    const corner = denseFromSparse(submatrix(sparse, [a.rows - 1], [a.columns - 1]));
    expect([...corner.values]).toEqual([a.values.at(-1)]);
  }));

test("norms survive extreme sizes and pass NaN on", () => {
  for (const scale of [1e-200, 1, 1e200])
    expect(norm2(Float64Array.of(3 * scale, 4 * scale)) / scale).toBeCloseTo(5, 14);
  expect(normMax(Float64Array.of(1, Number.NaN, 2))).toBeNaN();
});

test("a Krylov iteration that fails says how", () => {
  const diagonal = (entry) => (x, out) => out.set(x.map((value, i) => entry(i) * value));
  const [b, spread, negative, broken] = [
    ramp(20),
    diagonal((i) => 1 + i),
    diagonal(() => -1),
    diagonal(() => Number.NaN),
  ];
  expect(conjugateGradient(negative, b).stopped).toBe("breakdown");
  for (const method of [conjugateGradient, gmres]) {
    expect(method(spread, b, { maxIterations: 2 })).toMatchObject({ converged: false, stopped: "max-iterations" });
    expect(method(broken, b)).toMatchObject({ converged: false, stopped: "breakdown" });
  }
});

test.each([1e200, 1e-200])("eigenvalues and singular values scale with a matrix of size %d", (size) => {
  const matrix = (scale) => denseMatrix(6, 6, (i, j) => scale * Math.sin(1 + i * j + i));
  const spectra = [
    (a) => complexEigenvalues(a).real.sort(),
    (a) => denseSvd(a).values,
    (a) => symmetricEigen(a).values,
  ];
  for (const spectrum of spectra) {
    const plain = spectrum(matrix(1));
    for (const [k, value] of spectrum(matrix(size)).entries()) expect(value / size).toBeCloseTo(plain[k], 10);
  }
});
