// Builds the scripts and the bytecode that bin/precompiled.js starts commands from.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { build } from "esbuild";
import precompiled from "../bin/precompiled.js";

/** V8 compiles a function when it is first called, so the bytecode of a command holds what its samples run. */
const SAMPLES = {
  solve: [
    "benchmarks/square.yaml --cells 24 --steps 200 --grading 3 --json",
    "benchmarks/square.yaml --accuracy 1e-4",
    "benchmarks/allen-cahn.yaml --accuracy 1e-5 --json",
    "benchmarks/cube.yaml --accuracy 1e-3",
  ],
  converge: ["examples/singular.yaml --cells 16"],
  invert: ["examples/inverse/source.yaml --data examples/inverse/source.csv"],
};

const entryOf = (command) => `import { register } from "./commands/${command}.ts";
import { runProgram } from "./program.ts";
export const run = () => runProgram(async () => [{ register }]);`;

const recorderOf = (command, sample) => `const { filesOf, runPrecompiled, stamped } = require("./bin/precompiled.js");
process.argv = ${JSON.stringify([process.execPath, "subdiff", command, ...sample.split(" ")])};
process.execArgv = [];
runPrecompiled("${command}").then((script) =>
  require("node:fs").writeFileSync(filesOf("${command}", process.argv).bytecode, stamped(script.createCachedData())));`;

/** The command `invert` loads all of its code lazily, and so keeps it. */
const withoutLazyModules = {
  name: "without-lazy-modules",
  setup(build) {
    build.onResolve({ filter: /./ }, ({ kind, importer }) =>
      kind === "dynamic-import" && !/commands[\\/]invert\.ts$/.test(importer) ? { external: true } : undefined,
    );
  },
};

/** `settings` are those of the ordinary bundle. */
export async function precompile(settings) {
  for (const command of Object.keys(SAMPLES)) await precompileCommand(command, settings);
}

async function precompileCommand(command, { outdir, chunkNames, plugins, entryPoints, ...settings }) {
  const { outputFiles } = await build({
    ...settings,
    ...{ splitting: false, format: "cjs", write: false, legalComments: "none", minifyWhitespace: true },
    stdin: { contents: entryOf(command), resolveDir: "packages/bench/src/cli" },
    plugins: [withoutLazyModules, ...plugins],
    define: { "import.meta.url": "scriptUrl" },
  });
  // Text of one byte a character is read several times faster. esbuild leaves other characters in regular expressions.
  const text = outputFiles[0].text.replace(
    /[\u0080-\uffff]/g,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  writeFileSync(
    precompiled.filesOf(command).source,
    `(function (module, require, scriptUrl) {"use strict";${text}\n})`,
  );
  // Each sample starts from the bytecode that the one before left, and adds to it.
  for (const sample of SAMPLES[command])
    execFileSync(process.execPath, ["-"], { input: recorderOf(command, sample), stdio: ["pipe", "ignore", "inherit"] });
}
