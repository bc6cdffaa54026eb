import { memoised } from "subdiff/core";
import { FUNCTIONS } from "./functions.ts";

/** The functions that cost several times what a look into a table does. */
const DEAR = ["sin", "cos", "tan", "exp", "log", "sinh", "cosh", "tanh", "atan", "erf", "erfc"];
/** A power of two, and above the number of distinct quadrature points along one axis of a usual grid. */
const SLOTS = 2 ** 14;
/** An irregular factor, which spreads evenly spaced arguments over the slots. */
const SPREAD = 1e8 * Math.SQRT2;

const withTable = memoised((name: string) => {
  const f = FUNCTIONS[name];
  const table = new Float64Array(2 * SLOTS);
  return (x: number): number => {
    const slot = 2 * ((x * SPREAD) & (SLOTS - 1));
    if (table[slot] !== x || x === 0) {
      table[slot] = x;
      table[slot + 1] = f(x);
    }
    return table[slot + 1];
  };
});

/**
 * The function of that name, for an argument that depends on one coordinate alone. On a grid such an argument takes few
 * values, again and again, so the results are kept. No digit changes.
 */
export const remembered = (name: string): ((...args: number[]) => number) =>
  DEAR.includes(name) ? withTable(name) : FUNCTIONS[name];
