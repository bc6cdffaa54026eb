import type { ParameterRule, Regularizer } from "subdiff/inverse";
import type { BenchCase, Library, Workload } from "../case.ts";

const MODES = 400;
const NOISE = 1e-6;

/** The backward problem for α = 0.5 in its sine modes, with seeded noise. The error is relative to the truth. */
function backward({ core, inverse }: Library, regularizer: Regularizer, rule?: ParameterRule): Workload<Float64Array> {
  const eigenvalues = Array.from({ length: MODES }, (_, k) => (Math.PI * (k + 1)) ** 2);
  const factors = eigenvalues.map((eigenvalue) => core.erfcx(eigenvalue));
  const truth = Float64Array.from(eigenvalues, (_, k) => (k + 1) ** -3);
  const random = core.createRandom(1);
  const data = truth.map((value, k) => value * factors[k] + NOISE * random.normal());
  const options = { regularizer, rule, noise: NOISE * Math.sqrt(MODES) };
  return {
    run: () => inverse.reconstruct(inverse.spectrumOperator(factors, { eigenvalues }), data, options).solution,
    error: (found) => core.norm2(found.map((value, k) => value - truth[k])) / core.norm2(truth),
  };
}

export function inverseCases(library: Library): BenchCase[] {
  const { regularizers, rules, tikhonov } = library.inverse;
  const discrepancy = rules.find(({ name }) => name === "discrepancy");
  return [
    ...regularizers.map((regularizer) => ({
      name: `regularizer/${regularizer.name}`,
      prepare: () => backward(library, regularizer, discrepancy),
    })),
    ...rules
      .filter((rule) => !rule.objection?.(tikhonov()))
      .map((rule) => ({ name: `rule/${rule.name}`, prepare: () => backward(library, tikhonov(), rule) })),
  ];
}
