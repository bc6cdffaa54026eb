// Compiles packages/core/assembly to WebAssembly and embeds it in a module of packages/core.
import { writeFileSync } from "node:fs";
import { compile } from "./assemblyscript.mjs";

const encoded = async (flags) =>
  Buffer.from(await compile("packages/core/assembly/index.ts", flags)).toString("base64");
// A module states whether its memory is shared between threads, so there is one for each case.
const SHARED = "--enable threads --sharedMemory --maximumMemory 65536".split(" ");

writeFileSync(
  "packages/core/src/kernels/binary.generated.ts",
  `// Written by scripts/kernels.mjs from packages/core/assembly.
export const BINARY: string = "${await encoded([])}";
export const SHARED_BINARY: string = "${await encoded(SHARED)}";
`,
);
