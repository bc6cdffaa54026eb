/**
 * Calls a function at the quadrature points of a block. A loop that has met many functions cannot inline the next, and
 * allocates every number that it passes. So a function that is called often gets a loop of its own.
 */

type PointFunction = (...values: number[]) => number;
type Loop = (f: PointFunction, columns: readonly Float64Array[], t: number, length: number, out: Float64Array) => void;

/** Compiling a loop costs about as much as this many slow calls. */
const CALLS_OF_A_LOOP = 5e4;
/** Entering the shared loop costs as much as this many, which counts where there is one point, as for an ODE. */
const CALLS_OF_A_PASS = 10;

/** For f(x, y, z, t), for the same with a few values before x, and slowly for any number of them. */
const sharedLoop: Loop = (f, columns, t, length, out) => {
  const { 0: a, 1: b, 2: c, 3: d, 4: e, 5: g, 6: h } = columns;
  if (!d) for (let k = 0; k < length; k++) out[k] = f(a[k], b[k], c[k], t);
  else if (!e) for (let k = 0; k < length; k++) out[k] = f(a[k], b[k], c[k], d[k], t);
  else if (!g) for (let k = 0; k < length; k++) out[k] = f(a[k], b[k], c[k], d[k], e[k], t);
  else if (columns.length === 7)
    for (let k = 0; k < length; k++) out[k] = f(a[k], b[k], c[k], d[k], e[k], g[k], h[k], t);
  else for (let k = 0; k < length; k++) out[k] = f(...columns.map((column) => column[k]), t);
};

const records = new WeakMap<PointFunction, { calls: number; own?: { readonly loop: Loop; readonly count: number } }>();
let compiled = 0;

function ownLoop(count: number): Loop {
  const names = Array.from({ length: count }, (_, k) => `c${k}`);
  const columns = names.map((name, k) => `${name}=columns[${k}]`);
  const call = `f(${names.map((name) => `${name}[k]`)},t)`;
  // The number keeps the engine from sharing the loop with an earlier one of the same text.
  const body = `"use strict";const ${columns};for(let k=0;k<length;k++)out[k]=${call};// ${compiled++}`;
  try {
    return new Function("f", "columns", "t", "length", "out", body) as Loop;
  } catch {
    // A page's security policy may forbid compiling.
    return sharedLoop;
  }
}

/** out[k] = f(columns[0][k], columns[1][k], …, t) for k < length. `out` may be one of the columns. */
export const evaluateAtPoints: Loop = (f, columns, t, length, out) => {
  let record = records.get(f);
  if (!record) {
    record = { calls: 0, own: undefined };
    records.set(f, record);
  }
  record.calls += length + CALLS_OF_A_PASS;
  if (record.calls > CALLS_OF_A_LOOP) record.own ??= { loop: ownLoop(columns.length), count: columns.length };
  (record.own?.count === columns.length ? record.own.loop : sharedLoop)(f, columns, t, length, out);
};
