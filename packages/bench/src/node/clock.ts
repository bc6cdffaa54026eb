const SHARED_AS = "subdiff:charged";
/** The microseconds that interpreters have worked for this process. */
let charged: BigInt64Array | undefined;

/** Makes this thread share that count with the one that started it, if that has done the same, and with those that it starts. */
export function shareClock(): BigInt64Array {
  if (charged) return charged;
  // Loading this module would be a thirtieth of a short command.
  const { getEnvironmentData, setEnvironmentData } = process.getBuiltinModule("node:worker_threads");
  charged = (getEnvironmentData(SHARED_AS) ?? new BigInt64Array(new SharedArrayBuffer(8))) as BigInt64Array;
  setEnvironmentData(SHARED_AS, charged);
  return charged;
}

/** Counts the work of an interpreter, which computes the weights of a scheme, as that of this process. */
export function chargeSeconds(seconds: number): void {
  Atomics.add(shareClock(), 0, BigInt(Math.round(1e6 * seconds)));
}

/** The processor time of the whole process. Unlike the wall clock, it does not run on while the machine is busy. */
export function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system + (charged ? Number(Atomics.load(charged, 0)) : 0)) / 1e6;
}
