import { InputError, median } from "subdiff/core";
import { startTimingProcess, type TimingProcess } from "./child.ts";
import { typicalTime } from "./measure.ts";
import type { CaseSelection } from "./selection.ts";

/** One revision: what to load, and in which folder. */
export interface Side {
  readonly selection: CaseSelection;
  readonly cwd?: string;
}

export type Reading = { readonly seconds: number; readonly error: number } | { readonly failure: string };

/** A process times a case for SLICES·SLICE_MILLISECONDS. */
const SLICES = 4;
const SLICE_MILLISECONDS = 12;

/** The median of several processes' readings, or the first failure among them. */
export function summariseReadings(readings: readonly Reading[]): Reading {
  const timed = readings.filter((reading) => "seconds" in reading);
  const middle = (key: "seconds" | "error"): number => median(timed.map((reading) => reading[key]));
  return readings.find((reading) => "failure" in reading) ?? { seconds: middle("seconds"), error: middle("error") };
}

async function startSide({ selection, cwd }: Side): Promise<{ child: TimingProcess; names: readonly string[] }> {
  const child = startTimingProcess(cwd);
  const { names, failure } = await child.ask({ do: "load", selection });
  if (names) return { child, names };
  child.stop();
  throw new InputError(failure ?? "The cases did not load.");
}

export async function caseNames(side: Side): Promise<readonly string[]> {
  const { child, names } = await startSide(side);
  child.stop();
  return names;
}

async function readCase(children: readonly TimingProcess[], name: string): Promise<Reading[]> {
  const states = [];
  for (const child of children) {
    states.push({ child, times: [] as number[], ...(await child.ask({ do: "prepare", name })) });
  }
  for (let slice = 0; slice < SLICES; slice++) {
    for (const state of slice % 2 === 0 ? states : states.toReversed()) {
      if (state.failure !== undefined) continue;
      const { samples = [], failure } = await state.child.ask({ do: "sample", milliseconds: SLICE_MILLISECONDS });
      state.times = state.times.concat(samples);
      state.failure = failure;
    }
  }
  return states.map(({ failure, times, error = 0 }) =>
    failure === undefined ? { seconds: typicalTime(times), error } : { failure },
  );
}

/**
 * One round: a fresh process for each side, which take turns on each case in the order A B B A A B B A. Only one runs
 * at a time, and a drift in the machine's speed falls on all alike. Gives each case's readings, side by side.
 */
export async function runRound(
  sides: readonly Side[],
  names: readonly string[],
  onCase?: (name: string) => void,
): Promise<Reading[][]> {
  const children: TimingProcess[] = [];
  try {
    const readings: Reading[][] = [];
    for (const name of names) {
      for (const [k, side] of sides.entries()) if (!children[k]?.alive) children[k] = (await startSide(side)).child;
      readings.push(await readCase(children, name));
      onCase?.(name);
    }
    return readings;
  } finally {
    for (const child of children) child.stop();
  }
}
