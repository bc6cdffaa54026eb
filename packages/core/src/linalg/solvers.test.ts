import fc from "fast-check";
import { Matrix, solve as oracleSolve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { InputError, SolveError } from "../errors.ts";
import { analyse } from "./analysis.ts";
import { bandedCholesky, bandedLu, tridiagonalLu } from "./banded.ts";
import { denseFromSparse } from "./dense.ts";
import { directSolver, factoriser } from "./direct.ts";
import { frontTotals } from "./fronts.ts";
import { incompleteLu } from "./incomplete.ts";
import { conjugateGradient, gmres } from "./krylov.ts";
import { multifrontal } from "./multifrontal.ts";
import { pivotedLu } from "./pivoted.ts";
import { reusingSolver, sequenceSolver } from "./sequence.ts";
import { bandwidth, multiply, sparseFromTriplets } from "./sparse.ts";
import { stencilProduct } from "./stencil.ts";
import { normMax } from "./vector.ts";

const fromEntries = (n, entries) => sparseFromTriplets(n, n, ...[0, 1, 2].map((k) => entries.map((entry) => entry[k])));
const wave = (n, phase = 0) => new Float64Array(n).map((_, i) => Math.sin(1 + 3 * i + phase));
const relativeError = (x, truth) => normMax(x.map((value, i) => value - truth[i])) / normMax(truth);

/** Random patterns, often disconnected, within a band. A dominant diagonal makes them regular, and definite if symmetric. */
function matrices({ symmetric = false, band = 1000, shuffled = false } = {}) {
  const link = fc.tuple(fc.nat(999), fc.integer({ min: -band, max: band }), fc.integer({ min: -100, max: 100 }));
  const links = fc.array(link, { maxLength: 400, size: "max" });
  return fc.tuple(fc.integer({ min: 1, max: 90 }), links, fc.nat(99)).map(([n, drawn, shift]) => {
    const entries = Array.from({ length: n }, (_, i) => [i, i, 0.05]);
    for (const [place, offset, weight] of drawn) {
      const [i, value] = [place % n, weight / 37];
      const j = band < n ? Math.min(n - 1, Math.max(0, i + offset)) : Math.abs(i + offset) % n;
      entries.push([i, j, value], [i, i, Math.abs(value)], [j, j, Math.abs(value)]);
      if (symmetric) entries.push([j, i, value]);
    }
    // Moving and scaling the rows puts zeros on the diagonal, and keeps the matrix regular.
    return fromEntries(n, shuffled ? entries.map(([i, j, v]) => [(i + shift) % n, j, v * 10 ** (i % 3)]) : entries);
  });
}

function agreesWithOracle(arbitrary, solver, tolerance = 1e-10) {
  fc.assert(
    fc.property(arbitrary, (a) => {
      const b = wave(a.rows);
      const dense = Matrix.from1DArray(a.rows, a.rows, denseFromSparse(a).values);
      const truth = Float64Array.from(oracleSolve(dense, Matrix.columnVector(b)).getColumn(0));
      expect(relativeError(solver(a, b), truth)).toBeLessThan(tolerance);
    }),
  );
}

/** Factors other values first, to show that nothing of them is left, and solves in place. */
const byFactorisation = (make) => (a, b) => {
  const factorisation = make(a);
  factorisation.factor(a.values.map((value, k) => (k % 5 === 4 ? Number.NaN : 3 * value)));
  expect(factorisation.factor(a.values)).toBe(true);
  factorisation.solve(b, b);
  return b;
};

/** shift·u − Δu + drift·∂u/∂x on a grid, with its coordinates. */
function grid(sides, shift = 0, drift = 0) {
  const n = sides.reduce((product, side) => product * side);
  const [entries, coordinates] = [[], []];
  for (let i = 0; i < n; i++) {
    entries.push([i, i, 2 * sides.length + shift]);
    for (let axis = 0, stride = 1; axis < sides.length; stride *= sides[axis++]) {
      const place = Math.floor(i / stride) % sides[axis];
      const skew = axis === 0 ? drift : 0;
      coordinates.push(place / 7);
      if (place > 0) entries.push([i, i - stride, -1 - skew], [i - stride, i, -1 + skew]);
    }
  }
  return { matrix: fromEntries(n, entries), coordinates: Float64Array.from(coordinates) };
}

function errorOf(solver, matrix, truth = wave(matrix.rows)) {
  const x = multiply(matrix, truth);
  solver.solve(x, x);
  return relativeError(x, truth);
}

describe("against ml-matrix", () => {
  const banded = (method) => (a) => method(a, bandwidth(a));
  const frontal = (symmetric) => (a) => multifrontal(a, analyse(a), symmetric);
  const scattered = (a) => multifrontal(a, analyse(a, wave(2 * a.rows)), true);
  test.each([
    ["tridiagonal LU", { band: 1 }, tridiagonalLu],
    ["banded Cholesky", { band: 6, symmetric: true }, banded(bandedCholesky)],
    ["banded LU", { band: 6, shuffled: true }, banded(bandedLu)],
    ["sparse Cholesky", { symmetric: true }, frontal(true)],
    ["sparse Cholesky with misleading coordinates", { symmetric: true }, scattered],
    ["sparse LU", {}, frontal(false)],
    ["sparse LU with pivoting", { shuffled: true }, (a) => pivotedLu(a, analyse(a).order)],
  ])("%s", (_, kind, make) => agreesWithOracle(matrices(kind), byFactorisation(make)));

  test("the direct solver, whichever method it takes", () => {
    agreesWithOracle(fc.oneof(matrices({ shuffled: true }), matrices({ band: 1, shuffled: true })), (a, b) => {
      directSolver(a).solve(b, b);
      return b;
    });
  });

  describe.each([false, true])("preconditioned: %s", (preconditioned) => {
    test.each([
      ["conjugate gradients", true, conjugateGradient],
      ["GMRES", false, gmres],
    ])("%s", (_, symmetric, method) => {
      const iterate = (a, b) => {
        const precondition = preconditioned ? incompleteLu(a).solve : undefined;
        const result = method((x, out) => multiply(a, x, out), b, { tolerance: 1e-11, precondition });
        expect(result.stopped).toBe("converged");
        return result.x;
      };
      agreesWithOracle(matrices({ symmetric }), iterate, 1e-8);
    });
  });
});

describe("the direct solver on grids", () => {
  test.each([
    ["a square", [70, 70], 0, 0],
    ["a strip", [300, 5], 0, 0],
    ["a cube", [11, 12, 13], 0, 0],
    ["advection", [60, 61], 0, 3],
    ["an indefinite matrix", [40, 41], -1.3, 0],
    ["a zero diagonal", [40, 42], -4, 0],
    ["a tiny diagonal", [40, 42], -4 + 1e-11, 0],
  ])("%s, with and without coordinates", (_, sides, shift, drift) => {
    for (const placed of [true, false]) {
      const { matrix, coordinates } = grid(sides, shift, drift);
      const solver = directSolver(matrix, { symmetric: drift === 0, coordinates: placed ? coordinates : undefined });
      expect(errorOf(solver, matrix)).toBeLessThan(1e-10);
    }
  });

  test("fills in n·log n entries, and analyses a pattern once", () => {
    for (const placed of [true, false]) {
      const { matrix, coordinates } = grid([127, 127]);
      const analysis = analyse(matrix, placed ? coordinates : undefined);
      // George's bound for a mesh of k × k squares is 7.75·k²·log₂ k; the band would hold k³.
      expect(frontTotals(analysis).factor).toBeLessThan(5 * 127 ** 2 * 7);
      expect(analyse({ ...matrix, values: matrix.values.slice() })).toBe(analysis);
    }
  });

  test.each([[[9]], [[5, 5]], [[30, 30]]])("refuses a singular or non-finite matrix, and recovers (%j)", (sides) => {
    const { matrix } = grid(sides);
    for (const solver of [directSolver, sequenceSolver].map((make) => make(matrix, { symmetric: true }))) {
      const attempt = (values) => () => {
        solver.update(values);
        errorOf(solver, matrix);
      };
      const isolated = (k) => k < matrix.rowStart[1] || matrix.column[k] === 0;
      expect(attempt(matrix.values.map((value, k) => (isolated(k) ? 0 : value)))).toThrow(/singular/);
      for (const bad of [Number.NaN, Infinity]) {
        expect(attempt(matrix.values.with(0, bad))).toThrow(/not finite/);
        expect(attempt(matrix.values.with(1, bad).with(matrix.rowStart[1], bad))).toThrow(SolveError);
      }
      solver.update(matrix.values);
      expect(errorOf(solver, matrix)).toBeLessThan(1e-12);
    }
  });

  test("refuses a matrix that is not square", () => {
    expect(() => directSolver(sparseFromTriplets(2, 3, [0], [0], [1]))).toThrow(InputError);
  });
});

describe("a sequence of matrices", () => {
  function run(shifts, truthAt, drift = 0) {
    const { matrix } = grid([30, 31], 0, drift);
    const at = (shift) => ({ ...matrix, values: matrix.values.map((value) => (value === 4 ? 4 + shift : value)) });
    const inner = factoriser(matrix, { symmetric: drift === 0 });
    let factorisations = 0;
    const factor = (values) => {
      factorisations++;
      return inner(values);
    };
    const solver = reusingSolver(matrix, factor, factor(matrix.values), 10);
    const errors = shifts.map((shift, n) => {
      solver.update(at(shift).values);
      return errorOf(solver, at(shift), truthAt(n, matrix.rows));
    });
    return { factorisations, worst: Math.max(...errors) };
  }

  test.each([0, 0.5])("that changes slowly is rarely factored, and loses no accuracy (drift %f)", (drift) => {
    const shifts = Array.from({ length: 100 }, (_, n) => 1 / (50 + n));
    const { factorisations, worst } = run(shifts, (n, size) => wave(size, n / 100), drift);
    expect(factorisations).toBeLessThan(20);
    expect(worst).toBeLessThan(1e-12);
  });

  test("that jumps about, with solutions of any size, loses no accuracy", () => {
    const steps = fc.array(fc.tuple(fc.integer({ min: -8, max: 16 }), fc.integer({ min: -30, max: 30 })));
    fc.assert(
      fc.property(steps, (drawn) => {
        const truthAt = (n, size) => wave(size, n).map((value) => value * 10 ** drawn[n][1]);
        const shifts = drawn.map(([power]) => 10 ** power);
        expect(run(shifts, truthAt).worst).toBeLessThan(1e-12);
      }),
      { numRuns: 15 },
    );
  });

  test("gives 0 for a right side of 0, after other solutions", () => {
    const { matrix } = grid([30, 31]);
    const solver = sequenceSolver(matrix, { symmetric: true });
    const x = new Float64Array(matrix.rows);
    for (let n = 0; n <= 12; n++) {
      solver.update(matrix.values.map((value) => value * (1 + n / 1000)));
      solver.solve(n < 12 ? wave(matrix.rows) : new Float64Array(matrix.rows), x);
    }
    expect(normMax(x)).toBe(0);
  });
});

describe("the product by diagonals", () => {
  test("equals that by rows, for symmetric matrices and others", () => {
    const sides = fc.array(fc.integer({ min: 2, max: 9 }), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(sides, (drawn) => {
        const [{ matrix: symmetric }, { matrix }] = [grid(drawn), grid(drawn, 1, 1)];
        const general = { ...matrix, values: matrix.values.map((value, k) => value * (1 + (k % 7))) };
        const product = stencilProduct([symmetric, general]);
        for (const phase of [1, 2]) {
          const [x, y] = [wave(matrix.rows, phase), wave(matrix.rows, 3 * phase)];
          const second = multiply(general, y);
          const sum = multiply(symmetric, x).map((value, i) => value + second[i]);
          product.vectors[0].set(x);
          product.vectors[1].set(y);
          expect(relativeError(product.evaluate(), sum)).toBeLessThan(1e-14);
        }
      }),
    );
  });

  test("declines a scattered pattern", () => {
    const entries = Array.from({ length: 50 }, (_, i) => [i, (i * i) % 50, 1]);
    expect(stencilProduct([fromEntries(50, entries)])).toBeUndefined();
  });
});
