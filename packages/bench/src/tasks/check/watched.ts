import { Worker } from "node:worker_threads";
import { InputError } from "subdiff/core";
import { processorSeconds, shareClock } from "../../node/clock.ts";
import { programPath } from "../../node/installation.ts";
import type { Plan, WorkerMessage, WorkerSetup } from "./messages.ts";

/** Seconds that loading may take, as the file is compiled. */
const LOADING = 8;
/** Code that waits uses no processor time, so it is given this many times as long on the wall clock. */
const WAITING = 10;
/** Code that waits is told from a busy machine by using less than this share of a processor. */
const IDLE_SHARE = 0.01;
const HEAP_MEGABYTES = 1024;

/** Why a worker gave no answer, and where it was. */
export interface Stop {
  readonly why: "hang" | "crash" | "deadline";
  readonly message: string;
  readonly case: string;
}

export type Reply<T> = { readonly answer: T; readonly stop?: undefined } | { readonly stop: Stop };

/** A thread that holds the contributed code. After a stop it is dead. */
export interface WatchedWorker {
  readonly plan: Plan;
  ask<T>(request: number | null): Promise<Reply<T>>;
  close(): void;
}

/** Resolves with the worker's next answer, or with the reason why none will come. */
function nextReply<T>(worker: Worker, pulse: Int32Array, patience: number, deadline: number): Promise<Reply<T>> {
  return new Promise((resolve, reject) => {
    let entered = "";
    const mark = (): { count: number; cpu: number; wall: number } => ({
      count: Atomics.load(pulse, 0),
      cpu: processorSeconds(),
      wall: performance.now() / 1000,
    });
    let last = mark();
    const timer = setInterval(() => {
      const now = mark();
      const [cpu, wall] = [now.cpu - last.cpu, now.wall - last.wall];
      if (now.count !== last.count) last = now;
      else if (Math.min(cpu, wall) > patience || (wall > WAITING * patience && cpu < IDLE_SHARE * wall)) {
        stop("hang", `it has not returned after ${wall.toFixed(1)} s`);
      }
      if (now.cpu > deadline) stop("deadline", "the time limit is reached");
    }, 200);
    function finish(): void {
      clearInterval(timer);
      worker.off("message", onMessage).off("error", onError).off("exit", onExit);
    }
    function stop(why: Stop["why"], message: string): void {
      finish();
      resolve({ stop: { why, message, case: pulse[1] > 0 ? `${entered}, in step ${pulse[1]}` : entered } });
    }
    function onMessage(message: WorkerMessage): void {
      if ("entered" in message) {
        entered = message.entered;
        return;
      }
      finish();
      if ("refused" in message) reject(new InputError(message.refused));
      else resolve({ answer: message.answer as T });
    }
    const onError = (error: unknown): void =>
      stop("crash", `it stopped the thread: ${error instanceof Error ? error.message : error}`);
    const onExit = (code: number): void => stop("crash", `it ended the thread with the status ${code}`);
    worker.on("message", onMessage).on("error", onError).on("exit", onExit);
  });
}

/**
 * Loads `source` on a new thread, and throws an InputError if it holds nothing to check. A call that takes more than
 * `patience` seconds is taken never to return.
 */
export async function startWorker(setup: Omit<WorkerSetup, "pulse">, patience: number): Promise<WatchedWorker> {
  const pulse = new Int32Array(new SharedArrayBuffer(8));
  shareClock();
  const worker = new Worker(programPath("check-worker"), {
    workerData: { ...setup, pulse } satisfies WorkerSetup,
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
    execArgv: [],
    stdout: true,
  });
  // What the code prints must not get into a result on standard output.
  worker.stdout.on("data", (chunk) => process.stderr.write(chunk));
  // An error between two requests ends the thread, which the next request reports.
  let ended: string | undefined;
  worker.on("error", (error) => {
    ended = `it stopped the thread: ${error instanceof Error ? error.message : error}`;
  });
  const close = (): void => void worker.terminate();
  try {
    const loaded = await nextReply<Plan>(worker, pulse, Math.max(LOADING, patience), Infinity);
    if (loaded.stop) {
      throw new InputError(
        `Cannot load ${setup.source}: ${loaded.stop.message}. The file should only define and export.`,
      );
    }
    async function ask<T>(request: number | null): Promise<Reply<T>> {
      if (ended) return { stop: { why: "crash", message: ended, case: "" } };
      worker.postMessage(request);
      return nextReply(worker, pulse, patience, setup.deadline);
    }
    return { plan: loaded.answer, ask, close };
  } catch (error) {
    close();
    throw error;
  }
}
