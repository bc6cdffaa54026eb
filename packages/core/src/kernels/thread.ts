/** The kernels' module with one memory that threads share: all that another thread needs to call them. */
export interface SharedKernels {
  readonly module: object;
  readonly memory: object;
}

/** A second thread for the kernels. It has one call at a time. */
export interface KernelThread {
  offer(kernels: SharedKernels, name: string, values: readonly number[]): void;
  /** Waits for the call to end. If the thread has not begun it, takes it back and returns false. */
  collect(): boolean;
}

let current: KernelThread | undefined;

export const kernelThread = (): KernelThread | undefined => current;

/** Lets the large solvers and memory sums that `work` makes give half of each pass to `thread`. No digit changes. */
export function withKernelThread<Result>(thread: KernelThread, work: () => Result): Result {
  const outer = current;
  current = thread;
  try {
    return work();
  } finally {
    current = outer;
  }
}
