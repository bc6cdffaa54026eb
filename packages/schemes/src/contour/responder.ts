import { multiply, type SparseMatrix } from "subdiff/core";
import type { Discretisation } from "../space/space.ts";
import type { Complex } from "./hyperbola.ts";
import { resolventOf } from "./resolvent.ts";

/** The right sides of the transformed equation. */
export interface Excitation {
  /** The matrix of each operator in time. */
  readonly masses: readonly SparseMatrix[];
  /** u(0) and uₜ(0). */
  readonly starts: readonly Float64Array[];
  /** Each has a load on the free nodes, and values on the others. */
  readonly data: readonly Float64Array[];
}

/** What one operator in time is at a node of the contour: the factor on its matrix, and on that matrix times each start. */
export interface Symbols {
  readonly shift: Complex;
  readonly ofStarts: readonly Complex[];
}

/** Solves the transformed equation at one node after another. */
export interface Responder {
  /**
   * The answer to the starts, and then to each datum, as complex coordinates whose parts alternate. The next call
   * overwrites them.
   */
  respond(symbols: readonly Symbols[]): readonly Float64Array[];
  /** The values on the free nodes that real coordinates stand for. */
  state(coordinates: Float64Array): Float64Array;
}

/** Its coordinates are the nodal values, and it solves a system of their size at every node. */
export function nodalResponder(space: Discretisation, { masses, starts, data }: Excitation): Responder {
  const { size, free } = space;
  const resolvent = resolventOf(space, masses);
  const loads = masses.map((mass) => starts.map((start) => multiply(mass, start)));
  const answers = Array.from({ length: data.length + 1 }, () => new Float64Array(2 * size));
  return {
    respond(symbols) {
      resolvent.factor(symbols.map(({ shift }) => shift));
      for (const answer of answers) answer.fill(0);
      for (const [k, { ofStarts }] of symbols.entries()) {
        const [[state, rate], [ofState, ofVelocity]] = [loads[k], ofStarts];
        for (const i of free) {
          for (let part = 0; part < 2; part++)
            answers[0][2 * i + part] += ofState[part] * state[i] + ofVelocity[part] * rate[i];
        }
      }
      for (const [m, vector] of data.entries()) for (let i = 0; i < size; i++) answers[m + 1][2 * i] = vector[i];
      for (const answer of answers) resolvent.solve(answer);
      return answers;
    },
    state: (coordinates) => coordinates,
  };
}
