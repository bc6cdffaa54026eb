// Starts the interpreter, and ends all that it has started once the relay has gone. The caller cannot do this itself:
// it hears no signal in the middle of a solve, and its thread may be terminated, or its process killed.
// Requests come on standard input and replies leave on standard output. What the interpreter prints goes to standard error.
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onInterrupt } from "../interrupt.ts";
import { OWN_TREE, superviseTree } from "../process-tree.ts";
import type { Ending, KeeperMessage, KeeperSetup } from "./messages.ts";
import { openPipes, type Pipes } from "./pipes.ts";

/** The status of the stand-in for python.exe that Windows has where Python is not installed. */
const NOT_INSTALLED = 9009;

/** A host answers an interrupt by printing its stack and ending. One that has not after so long is ended. */
const TRACE_MILLISECONDS = 1500;

const { launches }: KeeperSetup = JSON.parse(process.argv[2]);
const tell = (message: KeeperMessage, then: () => void = () => {}): void => void process.send?.(message, then);
/** It waits one turn of the event loop, in which a last reply is passed on. */
const finish = (ended: Ending): void => void setImmediate(() => tell({ ended }, () => process.exit()));
let folder = "";
let trace = (): void => {};
let stop = (): void => process.exit();

function start(index: number, pipes: Pipes): void {
  if (index === launches.length) {
    finish({ why: "missing" });
    return;
  }
  const { program, args, env } = launches[index];
  const paths = { SUBDIFF_REQUESTS: pipes.requests, SUBDIFF_REPLIES: pipes.replies, SUBDIFF_FOLDER: folder };
  const { child, end } = superviseTree(() =>
    spawn(program, args, { ...OWN_TREE, env: { ...process.env, ...env, ...paths }, stdio: ["ignore", 2, 2] }),
  );
  if (child.pid !== undefined) tell({ started: { pid: child.pid, program, folder } });
  // This process outlives the interpreter, so that none is left for the system to collect.
  stop = end;
  trace = () => {
    child.kill("SIGINT");
    setTimeout(end, TRACE_MILLISECONDS);
  };
  child.on("error", ({ code, message }: NodeJS.ErrnoException) => {
    if (code === "ENOENT") start(index + 1, pipes);
    else finish({ why: "unstartable", reason: message });
  });
  child.on("exit", (status, signal) => {
    if (status === NOT_INSTALLED) start(index + 1, pipes);
    else finish({ why: "exited", status, signal });
  });
}

function serve(): void {
  onInterrupt(() => folder && rmSync(folder, { recursive: true, force: true }));
  folder = mkdtempSync(join(process.env.SUBDIFF_PIPES ?? tmpdir(), "subdiff-pipes-"));
  const pipes = openPipes((bytes) => process.stdout.write(bytes), folder);
  // These two break when the relay has gone, and "disconnect" follows.
  process.stdout.on("error", () => {});
  process.stdin.on("error", () => {}).on("data", pipes.send);
  start(0, pipes);
}

process.on("disconnect", () => stop()).on("message", (message) => (message === "trace" ? trace() : stop()));
try {
  if (process.connected) serve();
} catch (error) {
  finish({ why: "unstartable", reason: (error as Error).message });
}
