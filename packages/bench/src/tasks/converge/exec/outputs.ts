import { join } from "node:path";
import type { TimeMesh } from "subdiff/schemes";
import { inLanes } from "../../../data/lanes.ts";
import type { DataTable } from "../../../data/table.ts";
import { option } from "../../../data/voice.ts";
import { fillCommand, runProgram } from "../../../node/program.ts";
import { withFolder } from "../../../node/temporary.ts";
import type { CodeLanguage } from "../../../problem/export/code.ts";
import type { Values } from "../../../problem/file/values.ts";
import type { LoadedProblem } from "../../../problem/loaded.ts";
import { dataPlaceholders, writtenTable } from "../../../runs/method/process/command.ts";
import type { RunRequest } from "../../../runs/method.ts";

/** Runs a user's command for several levels, and reads each run's result as soon as it has ended. */

export interface Launch {
  readonly command: string;
  /** Seconds a run. */
  readonly timeout: number;
  /** The seconds that the budget leaves a run that starts now. */
  readonly limit?: () => number;
  readonly jobs: number;
  /** What replaces the placeholders that all runs share. */
  readonly values: Values;
  /** For {problem} and {times}. */
  readonly loaded?: LoadedProblem;
  readonly language: CodeLanguage;
  readonly timeMesh?: TimeMesh;
  readonly onProgress?: (done: number, total: number, label: string) => void;
  /** Told now and then how many seconds a run has lasted. */
  readonly onWait?: (seconds: number) => void;
}

export interface ProgramRun {
  /** By their placeholders. */
  readonly counts: Values;
  /** Asked for only if the command has {problem} or {times}. */
  readonly request?: () => RunRequest;
}

export interface Output {
  /** The command as it was run. */
  readonly line: string;
  readonly printed: string;
  readonly seconds: number;
  /** The table that it wrote at {out}. */
  table(): DataTable;
}

const WAIT_MILLISECONDS = 250;

export function readOutputs<T>(
  launch: Launch,
  runs: readonly ProgramRun[],
  read: (output: Output, position: number) => T,
): Promise<T[]> {
  const { command, timeout, jobs, values, loaded, language, onProgress, onWait } = launch;
  return withFolder("runs", (folder) =>
    inLanes(runs, jobs, async ({ counts, request }, k, signal) => {
      const label = Object.entries(counts)
        .map(([name, count]) => `${name} = ${count}`)
        .join(", ");
      onProgress?.(k, runs.length, label);
      const out = join(folder, `u${Object.values(counts).join("-")}.csv`);
      const data =
        loaded && request && /\{(problem|times)\}/.test(command)
          ? dataPlaceholders(command, join(folder, `run${k}`), language, loaded, request())
          : {};
      const line = fillCommand(command, { ...values, ...counts, ...data, out });
      const limit = launch.limit?.() ?? timeout;
      const settings = {
        signal,
        ...(limit < timeout && {
          advice: `That is what ${option("budget")} left it. Raise that, or use coarser levels.`,
        }),
      };
      const start = performance.now();
      const elapsed = (): number => (performance.now() - start) / 1000;
      const ticker = setInterval(() => onWait?.(elapsed()), WAIT_MILLISECONDS);
      const printed = await runProgram(line, limit, settings).finally(() => clearInterval(ticker));
      return read({ line, printed, seconds: elapsed(), table: () => writtenTable(out, line, label) }, k);
    }),
  );
}
