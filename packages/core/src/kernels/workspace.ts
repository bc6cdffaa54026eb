import { InputError } from "../errors.ts";
import { BINARY, SHARED_BINARY } from "./binary.generated.ts";
import { kernelThread } from "./thread.ts";

/** The functions of packages/core/assembly, where their arguments are described. Arrays are passed by `byteOffset`. */
export type Kernels = Record<
  | "combineRows"
  | "sumProducts"
  | "clearFront"
  | "addUpdate"
  | "saveUpdate"
  | "eliminate"
  | "fourierPass"
  | "sweepRows"
  | "innerProduct"
  | "addMultiple"
  | "combineLines"
  | "multiplyLines"
  | "invertMaps"
  | "accumulate"
  | "gather"
  | "solveForward"
  | "solveBackward",
  (...addressesAndCounts: number[]) => number
>;

/** Arrays of zeros, by name, in a memory that `kernels` can reach. */
export interface Workspace<Real extends string, Whole extends string> {
  readonly kernels: Kernels;
  readonly reals: Record<Real, Float64Array>;
  readonly integers: Record<Whole, Int32Array>;
  /** Two calls of a kernel, of which neither writes what the other reads. They may run at the same time. */
  both(name: keyof Kernels, first: readonly number[], second: readonly number[]): void;
  /** A call for the entries from 0 to `count`; or, where there is a thread, `both` for halves that meet at a multiple of 8. */
  over(name: keyof Kernels, count: number, range: (from: number, to: number) => readonly number[]): void;
  /** A call that may run beside what follows, until `finishStartedCall` or the next shared call waits for it. */
  start(name: keyof Kernels, values: readonly number[]): void;
}

/** A pass over vectors of this many entries is long enough to share between two threads. */
export const LONG_VECTOR = 16000;

const PAGE = 65536;
const CACHE_LINE = 64;
/** WebAssembly has 32-bit addresses. */
const MOST_BYTES = 2 ** 32 - PAGE;

const modules: WebAssembly.Module[] = [];

let started: (() => void) | undefined;

export function finishStartedCall(): void {
  const finish = started;
  started = undefined;
  finish?.();
}

function decoded(base64: string): Uint8Array<ArrayBuffer> {
  const letters = atob(base64);
  const bytes = new Uint8Array(letters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = letters.charCodeAt(k);
  return bytes;
}

function compiled(shared: boolean): WebAssembly.Module {
  modules[+shared] ??= new WebAssembly.Module(decoded(shared ? SHARED_BINARY : BINARY));
  return modules[+shared];
}

function allocate(task: string, bytes: number, shared: boolean): WebAssembly.Memory {
  const refusal = (cause: string): InputError =>
    new InputError(`${task} needs ${(bytes / 1e9).toPrecision(2)} GB, ${cause}. Use fewer cells or steps.`);
  if (bytes > MOST_BYTES) throw refusal("and WebAssembly can address 4.3 GB");
  const pages = Math.ceil(bytes / PAGE);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
  } catch {
    throw refusal("and the system refuses it (WebAssembly also reserves 10 GB of addresses: see `ulimit -v`)");
  }
}

/**
 * Lays out arrays of the given lengths, each on a cache line. Every workspace has its own memory, which never grows:
 * so the arrays stay valid, nothing needs freeing, and the garbage collector takes the memory with its last user.
 * `size` is the length of the vectors that the kernels pass over.
 */
export function workspace<Real extends string, Whole extends string = never>(
  task: string,
  size: number,
  reals: Record<Real, number>,
  integers?: Record<Whole, number>,
): Workspace<Real, Whole> {
  let bytes = CACHE_LINE;
  const place = (lengths: Record<string, number>, width: number): [string, number, number][] =>
    Object.entries(lengths).map(([name, length]) => {
      const at = bytes;
      bytes += Math.ceil((length * width) / CACHE_LINE) * CACHE_LINE;
      return [name, at, length];
    });
  const [realPlaces, integerPlaces] = [place(reals, 8), place(integers ?? {}, 4)];
  const thread = size >= LONG_VECTOR ? kernelThread() : undefined;
  const shared = thread !== undefined;
  const memory = allocate(task, bytes, shared);
  const { buffer } = memory;
  const parts = { module: compiled(shared), memory };
  const kernels = new WebAssembly.Instance(parts.module, { env: { memory } }).exports as unknown as Kernels;
  function both(name: keyof Kernels, first: readonly number[], second: readonly number[]): void {
    finishStartedCall();
    thread?.offer(parts, name, second);
    kernels[name](...first);
    if (!thread?.collect()) kernels[name](...second);
  }
  return {
    kernels,
    both,
    start(name, values): void {
      finishStartedCall();
      thread?.offer(parts, name, values);
      started = () => {
        if (!thread?.collect()) kernels[name](...values);
      };
      if (!thread) finishStartedCall();
    },
    over(name, count, range): void {
      const middle = 8 * Math.floor(count / 16);
      if (thread) both(name, range(0, middle), range(middle, count));
      else kernels[name](...range(0, count));
    },
    reals: Object.fromEntries(realPlaces.map(([name, at, length]) => [name, new Float64Array(buffer, at, length)])),
    integers: Object.fromEntries(integerPlaces.map(([name, at, length]) => [name, new Int32Array(buffer, at, length)])),
  } as Workspace<Real, Whole>;
}
