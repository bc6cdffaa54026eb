import { InputError } from "../errors.ts";
import { BINARY } from "./binary.generated.ts";

/** The functions of packages/core/assembly, where their arguments are described. Arrays are passed by `byteOffset`. */
export type Kernels = Record<
  | "combineRows"
  | "sumProducts"
  | "clearFront"
  | "addUpdate"
  | "saveUpdate"
  | "eliminate"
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
}

const PAGE = 65536;
const CACHE_LINE = 64;
/** WebAssembly has 32-bit addresses. */
const MOST_BYTES = 2 ** 32 - PAGE;

let compiled: WebAssembly.Module | undefined;

function allocate(task: string, bytes: number): WebAssembly.Memory {
  const refusal = (cause: string): InputError =>
    new InputError(`${task} needs ${(bytes / 1e9).toPrecision(2)} GB, ${cause}. Use fewer cells or steps.`);
  if (bytes > MOST_BYTES) throw refusal("and WebAssembly can address 4.3 GB");
  const pages = Math.ceil(bytes / PAGE);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {
    throw refusal("and the system refuses it (WebAssembly also reserves 10 GB of addresses: see `ulimit -v`)");
  }
}

/**
 * Lays out arrays of the given lengths, each on a cache line. Every workspace has its own memory, which never grows:
 * so the arrays stay valid, nothing needs freeing, and the garbage collector takes the memory with its last user.
 */
export function workspace<Real extends string, Whole extends string = never>(
  task: string,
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
  const memory = allocate(task, bytes);
  const { buffer } = memory;
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(BINARY), (letter) => letter.charCodeAt(0)));
  return {
    kernels: new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernels,
    reals: Object.fromEntries(realPlaces.map(([name, at, length]) => [name, new Float64Array(buffer, at, length)])),
    integers: Object.fromEntries(integerPlaces.map(([name, at, length]) => [name, new Int32Array(buffer, at, length)])),
  } as Workspace<Real, Whole>;
}
