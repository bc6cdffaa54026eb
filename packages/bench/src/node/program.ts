import { spawn } from "node:child_process";
import { SolveError } from "subdiff/core";
import { option } from "../data/voice.ts";
import { OWN_TREE, superviseTree } from "./process-tree.ts";

export { fillCommand, shellWord } from "./shell.ts";

/** Only the end of a program's output is read. */
const KEPT_CHARACTERS = 1 << 16;
/** How long the pipes may stay open after the program has ended. Only a service that it has detached holds them. */
const DRAIN_MILLISECONDS = 1000;

export interface ProgramSettings {
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
  /** Ends the program early, as when another that runs beside it has failed. */
  readonly signal?: AbortSignal;
  /** What to do about a program that ran out of time, as a sentence. */
  readonly advice?: string;
  /** A program and its arguments, which starts sh in its turn. Messages name only the command. */
  readonly wrapper?: readonly string[];
  readonly onStart?: (pid: number) => void;
}

export interface ProgramRun {
  /** The end of its standard output. */
  readonly output: string;
  /** From its start to its end, by the clock. */
  readonly seconds: number;
}

/** A program that was stopped at its time limit. */
export class ProgramTimeout extends SolveError {
  readonly limit: number;
  constructor(message: string, limit: number) {
    super(message);
    this.limit = limit;
  }
}

/** A time limit for `setTimeout`, which takes anything above 2³¹ − 1 for 1. */
export const timerDelay = (seconds: number): number => Math.min(seconds * 1000, 2 ** 31 - 1);

/**
 * Runs a user's shell command for at most `limit` seconds, and throws a SolveError unless it succeeds. Whatever it has
 * started ends with it, and also on the time limit, SIGINT, SIGTERM and SIGHUP. Any number may run at once.
 */
export function timeProgram(command: string, limit: number, settings: ProgramSettings = {}): Promise<ProgramRun> {
  const { cwd, env, signal, wrapper = [], advice = `Raise ${option("timeout")}.` } = settings;
  return new Promise((resolve, reject) => {
    if (signal?.aborted) throw new SolveError(`\`${command}\` was not started.`);
    const [program, ...args] = wrapper.length > 0 ? [...wrapper, "/bin/sh", "-c", command] : [command];
    const started = performance.now();
    const { child, end } = superviseTree(() =>
      spawn(program, args, { ...OWN_TREE, shell: wrapper.length === 0, cwd, env, stdio: ["ignore", "pipe", "pipe"] }),
    );
    if (child.pid !== undefined) settings.onStart?.(child.pid);
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream]?.setEncoding("utf8").on("data", (text: string) => {
        output[stream] = (output[stream] + text).slice(-KEPT_CHARACTERS);
      });
    }
    const closePipes = (): void => {
      child.stdout?.destroy();
      child.stderr?.destroy();
    };
    const release = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
      end();
      closePipes();
    };
    const fail = (what: string, isTimeout = false): void => {
      release();
      const said = (output.stderr.trim() || output.stdout.trim()).split("\n").slice(-20).join("\n");
      const message = `\`${command}\` ${what}${said ? ` Its output ends:\n${said}` : ""}`;
      reject(isTimeout ? new ProgramTimeout(message, limit) : new SolveError(message));
    };
    const abort = (): void => fail("was stopped.");
    let timer = setTimeout(
      () => fail(`timed out: it did not end within ${Number(limit.toPrecision(3))} s. ${advice}`, true),
      timerDelay(limit),
    );
    let seconds = 0;
    signal?.addEventListener("abort", abort);
    child.on("error", (error) => fail(`could not start: ${error.message}`));
    child.prependListener("exit", () => {
      seconds = (performance.now() - started) / 1000;
      clearTimeout(timer);
      // The immediate lets the loop read what is waiting in the pipes, however long this process was busy.
      timer = setTimeout(() => setImmediate(closePipes), DRAIN_MILLISECONDS);
    });
    child.on("close", (status, endedBy) => {
      if (status !== 0) return fail(`failed with ${endedBy ? `the signal ${endedBy}` : `the exit status ${status}`}.`);
      release();
      resolve({ output: output.stdout, seconds });
    });
  });
}

/** What a command of a ladder printed; see `timeProgram`. */
export async function runProgram(command: string, seconds: number, settings: ProgramSettings = {}): Promise<string> {
  const advice = `Raise ${option("timeout")}, or use coarser levels.`;
  return (await timeProgram(command, seconds, { advice, ...settings })).output;
}
