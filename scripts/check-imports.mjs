// Enforces core ← schemes ← inverse ← bench, through public entries, with Node's API in bench alone.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, resolve, sep } from "node:path";

const layers = ["core", "schemes", "inverse", "bench"];
const root = resolve(process.argv[2] ?? ".");
const IMPORT = /^(?:import|export)\s[^;"'`]*?\bfrom\s+"([^"]+)"|^import\s+"([^"]+)"|\bimport\(\s*"([^"]+)"/gm;
const NODE_GLOBAL = /\bprocess\.(?:env|argv|stdout|stderr|exit|hrtime|cwd)\b|\bBuffer\.|\b__dirname\b/;

function importFault(layer, file, specifier) {
  const isTest = file.endsWith(".test.ts");
  if (specifier.startsWith(".")) {
    const inside = resolve(dirname(file), specifier).startsWith(join(root, "packages", layer) + sep);
    return inside ? undefined : "reaches outside its package; import a public entry";
  }
  if (/^@?subdiff\b/.test(specifier)) {
    const target = layers.findIndex((name) => specifier === `subdiff/${name}`);
    if (target < 0) return "is not a public entry";
    return target > layers.indexOf(layer) ? "points against core ← schemes ← inverse ← bench" : undefined;
  }
  return isBuiltin(specifier) && layer !== "bench" && !isTest
    ? "is Node's, and this package runs in browsers"
    : undefined;
}

const faults = layers.flatMap((layer) => {
  const source = join(root, "packages", layer, "src");
  return readdirSync(source, { recursive: true })
    .filter((path) => path.endsWith(".ts"))
    .flatMap((path) => {
      const file = join(source, path);
      const text = readFileSync(file, "utf8");
      const found = [...text.matchAll(IMPORT)].flatMap((match) => {
        const specifier = match[1] ?? match[2] ?? match[3];
        const fault = importFault(layer, file, specifier);
        return fault ? [`${file}: "${specifier}" ${fault}`] : [];
      });
      const usesNode = layer !== "bench" && !path.endsWith(".test.ts") && NODE_GLOBAL.test(text);
      return usesNode ? [...found, `${file}: uses a global of Node's, and this package runs in browsers`] : found;
    });
});

console.log(faults.join("\n") || "Imports point one way.");
process.exit(faults.length ? 1 : 0);
