// npm's `prepare` step: builds dist/ after an install in a checkout, before `npm pack`, and for an install from git.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";

const { npm_command: command, npm_config_ignore_scripts: ignoreScripts } = process.env;

// npm 10 runs this step for `npm pack --ignore-scripts` too, and `npx subdiff` in a checkout runs it on every call.
if (ignoreScripts === "true" || (command === "exec" && existsSync("dist/cli.js"))) process.exit(0);

if (["ci", "install"].includes(command) && !existsSync("node_modules/turbo")) {
  console.error("subdiff is not built, since the development dependencies were left out. Add --include=dev.");
  process.exit(0);
}

// A build restored from turbo's cache would leave an older build's chunks in place, and they would be packed.
rmSync("dist", { recursive: true, force: true });
// Standard output is npm's, for `npm pack --json`.
const { status } = spawnSync("node scripts/install.mjs && npm run -s build", { stdio: ["ignore", 2, 2], shell: true });
process.exit(status ?? 1);
