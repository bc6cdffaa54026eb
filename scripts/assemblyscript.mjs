import { relative } from "node:path";
import asc from "assemblyscript/asc";

const FLAGS = "-O3 --enable simd --runtime stub --importMemory --noExportMemory --noAssert --use abort=".split(" ");
/** About exporting SIMD values, which pass only between the kernels' own files. */
const HARMLESS = ["--disableWarning", "112"];

/** The WebAssembly of an AssemblyScript file, with no runtime and an imported memory. A warning is an error. */
export async function compile(file, extraFlags = []) {
  let binary;
  const { error, stderr } = await asc.main(
    [relative(".", file), "--outFile", "out.wasm", ...FLAGS, ...HARMLESS, ...extraFlags],
    {
      writeFile(_name, contents) {
        binary = contents;
      },
    },
  );
  if (error || stderr.toString()) throw new Error(stderr.toString() || error.message);
  return binary;
}
