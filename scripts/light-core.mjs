// Whatever imports core's entry shares a chunk with all of core, whose parsing would be a fifth of a short command.
// A file that takes only what these small modules export is linked to them directly.
import { readFileSync } from "node:fs";

const FOLDER = "packages/core/src";
const LIGHT = ["errors.ts", "names.ts", "random/statistics.ts"];

const exported = (file) => readFileSync(`${FOLDER}/${file}`, "utf8").match(/(?<=^export (?:function|class) )\w+/gm);
const lightNames = new Set(LIGHT.flatMap(exported));

function takesOnlyLight(importer) {
  const uses = [...readFileSync(importer, "utf8").matchAll(/(?:import \{([^}]*)\} from )?"subdiff\/core"/g)];
  return uses.every(([, names]) => names?.match(/\w+/g).every((name) => lightNames.has(name)));
}

/** An esbuild plugin. */
export const lightCore = {
  name: "light-core",
  setup(build) {
    build.onResolve({ filter: /^subdiff\/core$/ }, ({ path, importer }) =>
      takesOnlyLight(importer) ? { path, namespace: "light" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "light" }, () => ({
      contents: LIGHT.map((file) => `export * from "./${file}";`).join("\n"),
      resolveDir: FOLDER,
    }));
  },
};
