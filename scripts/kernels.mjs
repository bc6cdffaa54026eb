// Compiles packages/core/assembly to WebAssembly and embeds it in a module of packages/core.
import { writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const flags = "-O3 --enable simd --runtime stub --importMemory --noExportMemory --noAssert --use abort=".split(" ");
// Warning 112 is about exporting SIMD values, which here pass only between the kernels' own files.
flags.push("--disableWarning", "112");
let binary;
const { error, stderr } = await asc.main(["packages/core/assembly/index.ts", "--outFile", "kernels.wasm", ...flags], {
  writeFile(_name, contents) {
    binary = contents;
  },
});
if (error || stderr.toString()) {
  console.error(stderr.toString() || error.message);
  process.exit(1);
}

writeFileSync(
  "packages/core/src/kernels/binary.generated.ts",
  `// Written by scripts/kernels.mjs from packages/core/assembly.
export const BINARY: string = "${Buffer.from(binary).toString("base64")}";
`,
);
