// Compiles packages/core/assembly to WebAssembly and embeds it in a module of packages/core.
import { writeFileSync } from "node:fs";
import { compile } from "./assemblyscript.mjs";

const binary = await compile("packages/core/assembly/index.ts");
writeFileSync(
  "packages/core/src/kernels/binary.generated.ts",
  `// Written by scripts/kernels.mjs from packages/core/assembly.
export const BINARY: string = "${Buffer.from(binary).toString("base64")}";
`,
);
