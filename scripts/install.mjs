// Installs the dependencies unless they are all there and newer than the lock file.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// `npm install` writes the lock file just after its own record of what it installed.
const SLACK_MILLISECONDS = 5000;

const ATTEMPTS = 6;
// npm gives up when a connection breaks in the middle of a response. A refusal, such as E404, is not tried again.
const BROKEN_CONNECTION = /\bcode (ECONNRESET|ETIMEDOUT|EPIPE|EAI_AGAIN|E50[0234]|\w*TIMEOUT|FETCH_ERROR)\b/;

function install(attempt) {
  // A later attempt keeps what the earlier ones fetched, so it asks for less.
  const command = `npm ci --include=dev --ignore-scripts --no-color --loglevel=warn${attempt > 1 ? " --prefer-offline" : ""}`;
  const { status, stderr } = spawnSync(command, {
    stdio: ["inherit", "inherit", "pipe"],
    shell: true,
    encoding: "utf8",
  });
  process.stderr.write(stderr ?? "");
  if (status === 0 || attempt === ATTEMPTS || !BROKEN_CONNECTION.test(stderr)) return status ?? 1;
  console.error(`The connection broke. Installing again (${attempt + 1} of ${ATTEMPTS}).`);
  return install(attempt + 1);
}

const stale = modified("node_modules/.package-lock.json") + SLACK_MILLISECONDS < modified("package-lock.json");
if (stale || !existsSync("node_modules/turbo")) {
  console.log("Installing the dependencies.");
  process.exitCode = install(1);
}
