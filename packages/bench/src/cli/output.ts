import type { Verdict } from "../judge/verdict.ts";
import { isClosedPipe, isTerminal, onStreamError, writeStandard } from "../node/descriptor.ts";
import { fileError } from "../node/files.ts";

export const EXIT = { holds: 0, fails: 1, badInput: 2, inconclusive: 3 } as const;

export function verdictStatus(verdict: Verdict): number {
  if (verdict === "inconclusive") return EXIT.inconclusive;
  return verdict === "refuted" ? EXIT.fails : EXIT.holds;
}

let isOutputLost = false;

/** Says once that standard output is incomplete. The command still writes its files, and then ends with a failure. */
function reportLostOutput(error: unknown): void {
  if (isClosedPipe(error) || isOutputLost) return;
  isOutputLost = true;
  process.stderr.write(`error: ${fileError("write", "standard output", error).message}\n`);
  process.once("exit", () => {
    process.exitCode = EXIT.badInput;
  });
}

/** Keeps a closed pipe or a full disk from ending the command halfway. Remarks that cannot be shown are dropped. */
export function guardStandardStreams(): void {
  onStreamError("stdout", reportLostOutput);
  onStreamError("stderr", () => {});
}

/** Writes to standard output. */
export function print(text: string): void {
  try {
    writeStandard(1, text);
  } catch (error) {
    reportLostOutput(error);
  }
}

/** Prints a result as one JSON document, or as the text that `render` makes of it. */
export function printResult<T>(result: T, json: boolean | undefined, render: (result: T) => string): void {
  print(`${json ? JSON.stringify(result, null, 2) : render(result)}\n`);
}

export function warn(text: string): void {
  process.stderr.write(`warning: ${text}\n`);
}

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;
export type Colour = keyof typeof COLOURS;

/** Colours text on a terminal, unless NO_COLOR is set. */
export function paint(colour: Colour, text: string): string {
  return isTerminal(1) && !process.env.NO_COLOR ? `\u001b[${COLOURS[colour]}m${text}\u001b[0m` : text;
}

export interface Progress {
  update(done: number, total: number, label?: string): void;
  /** Removes the bar. */
  finish(): void;
}

/** Progress on standard error: a bar on a terminal, and elsewhere a line every ten seconds. */
export function progressBar(title: string): Progress {
  const terminal = isTerminal(2);
  let shown = performance.now();
  return {
    update(done, total, label = "") {
      const now = performance.now();
      if (now - shown < (terminal ? 100 : 10_000)) return;
      shown = now;
      const filled = Math.round(24 * Math.min(1, done / Math.max(total, 1)));
      const bar = terminal ? ` [${"#".repeat(filled).padEnd(24, ".")}]` : "";
      const line = `${title}${bar} ${done}/${total} ${label}`.trimEnd();
      process.stderr.write(terminal ? `\r\u001b[K${line.slice(0, (process.stderr.columns || 80) - 1)}` : `${line}\n`);
    },
    finish() {
      if (terminal) process.stderr.write("\r\u001b[K");
    },
  };
}
