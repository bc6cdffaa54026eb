import { fstatSync, writeSync } from "node:fs";

/** How long to wait for the reader of a full pipe, before trying again. */
const PAUSE_MILLISECONDS = 2;

/** Writes every byte, or throws. One write may take only a part, and tells why at the next attempt. */
export function writeAll(descriptor: number, content: string | Uint8Array): void {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MILLISECONDS);
    }
  }
}

/** Whether a write failed because its reader, such as `head`, has had enough. Each system has its own code for that. */
export function isClosedPipe(error: unknown): boolean {
  return ["EPIPE", "ECONNRESET", "ENOTCONN", "EOF"].includes((error as NodeJS.ErrnoException).code ?? "");
}

const streamOf = (descriptor: 1 | 2): NodeJS.WriteStream => (descriptor === 1 ? process.stdout : process.stderr);

/** Node makes a standard stream on first use, which is slow and stops a pipe from blocking. So a pipe or a file gets none. */
export function isTerminal(descriptor: 1 | 2): boolean {
  return fstatSync(descriptor).isCharacterDevice() && streamOf(descriptor).isTTY;
}

/** Gives a standard stream a listener for its errors, if and when the stream is made. */
export function onStreamError(name: "stdout" | "stderr", listener: (error: Error) => void): void {
  const own = Object.getOwnPropertyDescriptor(process, name) as PropertyDescriptor;
  function get(): NodeJS.WriteStream {
    Object.defineProperty(process, name, own);
    return process[name].on("error", listener);
  }
  Object.defineProperty(process, name, { configurable: true, enumerable: true, get });
}

/** Writes to standard output (1) or standard error (2), whole. It is no fault that the reader leaves early. */
export function writeStandard(descriptor: 1 | 2, content: string | Uint8Array): void {
  try {
    // The console of Windows needs Node's stream to show Unicode. Into a file, that stream ignores a short write.
    if (isTerminal(descriptor)) streamOf(descriptor).write(content);
    else writeAll(descriptor, content);
  } catch (error) {
    if (!isClosedPipe(error)) throw error;
  }
}
