// The kernels within one process, each against the limit that binds it.
import { readFileSync } from "node:fs";
import { createJiti } from "jiti";
import { denseMatrix, denseProduct, directSolver, mittagLeffler, submatrix, vectorBank } from "../dist/core.js";
import { discretise } from "../dist/schemes.js";
import { compile } from "../scripts/assemblyscript.mjs";
import { against, here, python, table } from "./measure.mjs";

/** The least seconds of a call. The first calls, which the compiler is still at work on, drop out that way. */
function fastest(call) {
  let least = Infinity;
  for (let count = 0, end = performance.now() + 500; count < 8 || performance.now() < end; count++) {
    const start = performance.now();
    call();
    least = Math.min(least, performance.now() - start);
  }
  return least / 1000;
}

/** The matrix of uniform-2d's size, with the multiplications and the entries of its factor. */
async function sparseCase() {
  const side = [0, 1];
  const space = discretise({ domain: [side, side], time: 1, reaction: 1 }, { space: "p1", cells: 256 });
  const matrix = submatrix(space.stiffness(0, new Float64Array(space.size)), space.free);
  const coordinates = Float64Array.from([...space.free].flatMap((i) => [space.nodes[2 * i], space.nodes[2 * i + 1]]));
  const source = (name) => createJiti(import.meta.url).import(`../packages/core/src/linalg/${name}.ts`);
  const [{ analyse }, { frontTotals }] = [await source("analysis"), await source("fronts")];
  const solver = directSolver(matrix, { symmetric: true, coordinates });
  return { matrix, solver, ...frontTotals(analyse(matrix, coordinates)) };
}

/** The product that starts a block of the memory sum: 16 sums of 54 stored vectors. */
function memoryRate(size) {
  const { vectors, combine } = vectorBank(16 + 54, size);
  for (const vector of vectors) vector.fill(1);
  const weights = new Float64Array(16 * 54).fill(0.5);
  return (2 * weights.length * size) / fastest(() => combine(0, 16, 16, 54, weights, 0));
}

function blasRate() {
  const script =
    "import numpy, timeit; a = numpy.ones((512, 512)); print(min(timeit.repeat(lambda: a @ a, number=1, repeat=50)))";
  return (2 * 512 ** 3) / Number(python(["-c", script], { OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" }).stdout);
}

export async function kernels() {
  const { matrix, solver, work, factor } = await sparseCase();
  const memory = new WebAssembly.Memory({ initial: Math.ceil((8 * factor + 64) / 65536) });
  new Uint8Array(memory.buffer).fill(1);
  const { instance } = await WebAssembly.instantiate(await compile(here("limits.ts")), { env: { memory } });
  const peak = 24e6 / fastest(() => instance.exports.arithmetic(1e6, 1));
  const bandwidth = (16 * factor) / fastest(() => instance.exports.stream(8 * factor));
  const dense = denseMatrix(512, 512, (i, j) => i - j);
  const [b, x] = [new Float64Array(matrix.rows).fill(1), new Float64Array(matrix.rows)];

  const row = table("Kernels, on one core", ["kernel", "rate", "limit", "share"]);
  const print = (name, rate, limit = peak, unit = "Gflop/s") =>
    row(
      name,
      ...[rate, limit].map((value) => `${(value / 1e9).toFixed(1)} ${unit}`),
      `${Math.round((100 * rate) / limit)} %`,
    );
  print("memory sum, 1,025 nodes", memoryRate(1025));
  print("memory sum, 66,049 nodes", memoryRate(66049));
  print("dense product, 512 × 512", (2 * 512 ** 3) / fastest(() => denseProduct(dense, dense)));
  print("sparse Cholesky, 65,025 unknowns", (2 * work) / fastest(() => solver.update(matrix.values)));
  print("substitution with that factor", (16 * factor) / fastest(() => solver.solve(b, x)), bandwidth, "GB/s");
  console.log(`\nNumPy's native product of 512 × 512, on one core: ${(blasRate() / 1e9).toFixed(0)} Gflop/s`);
}

export function special() {
  const text = readFileSync(here("../packages/core/src/special/fixtures/mittag-leffler.csv"), "utf8");
  const cases = text
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(",").map(Number));
  const micros = (1e6 * fastest(() => cases.map(([alpha, beta, z]) => mittagLeffler(alpha, beta, z)))) / cases.length;
  const row = table("Special functions", ["function", "a call"]);
  row(
    `\`mittagLeffler\`, mean of ${cases.length} reference values`,
    against(`${micros.toFixed(1)} µs`, "< 5", micros < 5),
  );
}
