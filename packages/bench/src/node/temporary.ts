import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onInterrupt } from "./interrupt.ts";

/** A temporary folder, which goes when `remove` is called or the process is interrupted. `before` runs first. */
export function temporaryFolder(purpose: string, before: () => void = () => {}): { folder: string; remove(): void } {
  let folder: string | undefined;
  const remove = (): void => {
    before();
    stopListening();
    if (folder) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  const stopListening = onInterrupt(remove);
  try {
    folder = realpathSync.native(mkdtempSync(join(tmpdir(), `subdiff-${purpose}-`)));
    return { folder, remove };
  } catch (error) {
    stopListening();
    throw error;
  }
}

/** Runs `work` with a temporary folder, which goes when the work ends or the process is interrupted. `signal` says so. */
export async function withFolder<T>(
  purpose: string,
  work: (folder: string, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const ending = new AbortController();
  const { folder, remove } = temporaryFolder(purpose, () => ending.abort());
  try {
    return await work(folder, ending.signal);
  } finally {
    remove();
  }
}
