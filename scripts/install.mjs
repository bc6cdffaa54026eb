// Installs the dependencies unless they are all there and newer than the lock file.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// `npm install` writes the lock file just after its own record of what it installed.
const SLACK_MILLISECONDS = 5000;

const stale = modified("node_modules/.package-lock.json") + SLACK_MILLISECONDS < modified("package-lock.json");
if (stale || !existsSync("node_modules/turbo")) {
  const { status } = spawnSync("npm ci --include=dev --ignore-scripts", { stdio: "inherit", shell: true });
  process.exit(status ?? 1);
}
