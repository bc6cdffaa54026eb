import { type KernelThread, type SharedKernels, withKernelThread } from "subdiff/core";
import { programPath } from "../installation.ts";
import { announce, claim, MAILBOX_LENGTH, type Routine, SLOT, STATE, waitWhile } from "./mailbox.ts";

/** A worker keeps alive every memory that it was sent. New kernels after so many calls mean a new solve, and a new worker. */
const CALLS_OF_A_START = 64;

interface Partner extends KernelThread {
  stop(): void;
}

export function startPartner(): Partner {
  // Most solves are too small for a thread, and start sooner without this module.
  const { MessageChannel, Worker } = process.getBuiltinModule("node:worker_threads");
  const slots = new Int32Array(new SharedArrayBuffer(4 * MAILBOX_LENGTH));
  const { port1: port, port2: farPort } = new MessageChannel();
  const worker = new Worker(programPath("kernel-worker"), {
    workerData: { slots, port: farPort },
    transferList: [farPort],
    execArgv: [],
    // It prints nothing, so it need not be joined to the standard streams.
    stdout: true,
    stderr: true,
  });
  // A worker that cannot start takes no call, and this thread does them all.
  worker.on("error", () => undefined).unref();
  const numbers = new WeakMap<SharedKernels, Record<string, number>>();
  let routines = 0;
  return {
    offer(kernels, name, values): void {
      const known = numbers.get(kernels) ?? {};
      if (!(name in known)) {
        port.postMessage({ ...kernels, name } satisfies Routine);
        numbers.set(kernels, { ...known, [name]: routines++ });
      }
      slots[SLOT.routine] = known[name] ?? routines - 1;
      slots[SLOT.count] = values.length;
      slots.set(values, SLOT.values);
      announce(slots, STATE.offered);
    },
    collect(): boolean {
      if (claim(slots, STATE.idle)) return false;
      waitWhile(slots, STATE.running);
      if (Atomics.load(slots, SLOT.state) === STATE.failed) throw new Error("A kernel failed on the second thread.");
      return true;
    },
    stop(): void {
      port.close();
      void worker.terminate();
    },
  };
}

/**
 * Runs `work`, whose large solves share their passes with a second thread. The digits are those of one thread. The
 * thread starts only when a solve is large enough, and a call that it is too late for is done here.
 */
export function withSecondThread<Result>(work: () => Result): Result {
  const seen = new WeakSet<SharedKernels>();
  let partner: Partner | undefined;
  let calls = 0;
  let ended = false;
  const thread: KernelThread = {
    offer(kernels, name, values): void {
      if (ended) return;
      if (!partner || (++calls > CALLS_OF_A_START && !seen.has(kernels))) {
        partner?.stop();
        [partner, calls] = [startPartner(), 0];
      }
      seen.add(kernels);
      partner.offer(kernels, name, values);
    },
    collect: () => partner?.collect() ?? false,
  };
  try {
    return withKernelThread(thread, work);
  } finally {
    partner?.stop();
    [partner, ended] = [undefined, true];
  }
}
