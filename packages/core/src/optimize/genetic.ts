import { InputError, SolveError } from "../errors.ts";
import { createRandom, type Random } from "../random/random.ts";
import { type Bounds, boxOf } from "./objective.ts";

export interface GeneticOptions {
  readonly seed: number;
  /** For each gene, the interval from which the first population is drawn. Later ones may leave it. */
  readonly ranges: readonly (readonly [number, number])[];
  readonly bounds?: Bounds;
  /** The defaults are 20 members, 6 children a generation and tournaments of 2. */
  readonly population?: number;
  readonly children?: number;
  readonly tournament?: number;
  /** A child is w·one parent + (1 − w)·the other, with w uniform in [−blend, 1 + blend]. The default is 0.25. */
  readonly blend?: number;
  /** One gene of each child moves by up to this share of its range. The default is 0.05. */
  readonly mutation?: number;
  /** If given, the other children are replaced by copies of the fittest, each gene moved by up to this share of its range. */
  readonly localSearch?: number;
  /** The default is 1000. */
  readonly maxGenerations?: number;
  /** Stop when the best value has fallen to this share of the first population's best. */
  readonly tolerance?: number;
  /** Stop after this many generations without a better member. */
  readonly patience?: number;
  /** Called after each generation. Returning true stops the search. */
  onProgress?(best: { readonly iteration: number; readonly x: Float64Array; readonly value: number }): unknown;
}

export interface GeneticResult {
  readonly x: Float64Array;
  readonly value: number;
  readonly generations: number;
  readonly evaluations: number;
  /** The best value of each generation, from the first population on. */
  readonly history: readonly number[];
  readonly stopped: "value" | "stalled" | "max-iterations" | "callback";
}

interface Member {
  readonly x: Float64Array;
  readonly value: number;
}

const fitterFirst = (a: Member, b: Member): number => (a.value === b.value ? 0 : a.value - b.value);

/** The fittest of `size` members drawn from a sorted population. */
function tournamentWinner(members: readonly Member[], size: number, random: Random): Float64Array {
  let place = members.length - 1;
  for (let k = 0; k < size; k++) place = Math.min(place, random.integer(0, members.length - 1));
  return members[place].x;
}

/**
 * Minimises by a real-valued genetic algorithm in which the best of parents and children survive. A chromosome whose
 * fitness is not finite is rejected. One seed gives one run.
 */
export function geneticAlgorithm(fitness: (x: Float64Array) => number, options: GeneticOptions): GeneticResult {
  const { ranges, population = 20, children = 6, tournament = 2, blend = 0.25, mutation = 0.05 } = options;
  const { localSearch, maxGenerations = 1000, tolerance, patience = Infinity } = options;
  if (!(ranges.length > 0 && population >= 2 && children >= 1 && tournament >= 1)) {
    throw new InputError("A genetic algorithm needs a gene, two members, a child and a tournament of one or more.");
  }
  const random = createRandom(options.seed);
  const box = boxOf(ranges.length, options.bounds);
  let evaluations = 0;
  const member = (x: Float64Array): Member => {
    evaluations++;
    const value = fitness(box.clip(x));
    return { x, value: Number.isFinite(value) ? value : Infinity };
  };
  const shift = (gene: number, share: number): number =>
    share * (ranges[gene][1] - ranges[gene][0]) * (2 * random.uniform() - 1);

  let members: Member[] = [];
  while (members.length < population) {
    if (evaluations >= 1000 * population) {
      throw new SolveError(`Only ${members.length} of ${evaluations} random chromosomes have a finite fitness.`);
    }
    const drawn = member(Float64Array.from(ranges, ([low, high]) => low + (high - low) * random.uniform()));
    if (drawn.value < Infinity) members.push(drawn);
  }
  members.sort(fitterFirst);

  const child = (): Member => {
    const [mother, father] = [0, 1].map(() => tournamentWinner(members, tournament, random));
    const weight = -blend + (1 + 2 * blend) * random.uniform();
    const x = mother.map((gene, i) => weight * gene + (1 - weight) * father[i]);
    const mutated = random.integer(0, x.length - 1);
    x[mutated] += shift(mutated, mutation);
    return member(x);
  };
  const history = [members[0].value];
  const finish = (stopped: GeneticResult["stopped"]): GeneticResult => {
    return { ...members[0], generations: history.length - 1, evaluations, history, stopped };
  };
  for (let iteration = 1; iteration <= maxGenerations; iteration++) {
    const brood = Array.from({ length: children }, child).sort(fitterFirst);
    for (let k = 1; localSearch !== undefined && k < children; k++) {
      brood[k] = member(brood[0].x.map((gene, i) => gene + shift(i, localSearch)));
    }
    members = [...members, ...brood].sort(fitterFirst).slice(0, population);
    const { value } = members[0];
    history.push(value);
    if (options.onProgress?.({ iteration, ...members[0] }) === true) return finish("callback");
    if (tolerance !== undefined && value <= tolerance * history[0]) return finish("value");
    if (history[iteration - patience] === value) return finish("stalled");
  }
  return finish("max-iterations");
}
