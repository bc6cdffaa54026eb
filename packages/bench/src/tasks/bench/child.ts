import { fork } from "node:child_process";
import { option } from "../../data/voice.ts";
import { programPath } from "../../node/installation.ts";
import { OWN_TREE, superviseTree } from "../../node/process-tree.ts";
import { timerDelay } from "../../node/program.ts";
import { temporaryFolder } from "../../node/temporary.ts";
import { PREDICTABLE } from "../../node/valgrind.ts";
import { holdOnCore } from "./affinity.ts";
import type { CaseSelection, Side } from "./side.ts";

export type ChildRequest =
  | { readonly do: "load"; readonly selection: CaseSelection }
  /** Both run the case once. A warm-up need not tell its error. */
  | { readonly do: "prepare" | "warm-up"; readonly name: string }
  | { readonly do: "count" }
  | { readonly do: "sample"; readonly runs: number };

export interface ChildReply {
  readonly names?: readonly string[];
  readonly error?: number;
  readonly memory?: number;
  readonly samples?: readonly number[];
  /** Why the request could not be met. */
  readonly failure?: string;
}

/** A fresh process that times cases on request, and is idle otherwise. */
export interface TimingProcess {
  /** Never rejects: a crash or a hang comes back as a `failure`. */
  ask(request: ChildRequest): Promise<ChildReply>;
  readonly alive: boolean;
  stop(): void;
}

const LOADING_SECONDS = 120;

/** `core` holds it on that one, and `wrapper` is a program with its arguments that starts Node. */
export function startTimingProcess(
  { cwd, env, timeout }: Side,
  { core, wrapper = [] }: { core?: string; wrapper?: readonly string[] } = {},
): TimingProcess {
  // Both sides then compile and collect alike, and a process that waits for its turn is truly idle.
  const [execPath, ...execArgv] = [...wrapper, process.execPath, ...PREDICTABLE];
  // The process is killed with all that it has started, so an interpreter's keeper cannot remove its own files.
  const { folder, remove } = temporaryFolder("timing");
  const own = { ...(env ?? process.env), SUBDIFF_PIPES: folder };
  // What a case prints goes to standard error, which keeps standard output for the result.
  const { child, end: endTree } = superviseTree(() =>
    fork(programPath("bench-child"), {
      ...OWN_TREE,
      cwd,
      env: own,
      execPath,
      execArgv,
      stdio: ["ignore", 2, 2, "ipc"],
    }),
  );
  if (core !== undefined && child.pid !== undefined) holdOnCore(child.pid, core);
  let ended: string | undefined;
  let settle: (reply: ChildReply) => void = () => {};
  const end = (reason: string): void => {
    ended ??= reason;
    endTree();
    remove();
    settle({ failure: ended });
  };
  child.on("message", (reply: ChildReply) => settle(reply));
  child.on("error", (error) => end(`Its process failed: ${error.message}`));
  child.on("exit", (status, signal) => end(`Its process ended with ${signal ?? `status ${status}`}.`));
  return {
    get alive() {
      return ended === undefined;
    },
    ask: (request) =>
      new Promise((resolve) => {
        if (ended) return resolve({ failure: ended });
        const late = (): void => end(`It did not return in ${timeout} s. Raise ${option("timeout")}.`);
        // Starting and loading are not the case's work, so a tight limit does not apply to them.
        const timer = setTimeout(late, timerDelay(timeout + (request.do === "load" ? LOADING_SECONDS : 0)));
        settle = (reply) => {
          clearTimeout(timer);
          resolve(reply);
        };
        child.send(request);
      }),
    stop: () => end("Its process was stopped."),
  };
}
