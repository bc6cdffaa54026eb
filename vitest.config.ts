import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** `--mode full` adds the long tests, which ask for `process.env.SUBDIFF_FULL`. */
export default defineConfig(({ mode }) => ({
  resolve: {
    alias: ["core", "schemes", "inverse", "bench"].map((name) => ({
      find: `subdiff/${name}`,
      replacement: here(`packages/${name}/src/index.ts`),
    })),
  },
  test: {
    env: mode === "full" ? { SUBDIFF_FULL: "1" } : {},
    setupFiles: [here("vitest.setup.ts")],
    isolate: false,
    maxWorkers: "100%",
    // Generous on purpose: a time limit here catches a hang and says nothing of speed.
    testTimeout: mode === "full" ? 3_600_000 : 600_000,
    hookTimeout: 600_000,
  },
}));
