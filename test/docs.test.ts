import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { COMMAND, FULL, folderWith, ROOT } from "./command.ts";
import { commitAll, link, linkTools, shell, succeed, typeErrors } from "./consumer.ts";
import { type Block, commandsOf, PAGES, readPage } from "./manual.ts";

/** These set up a checkout, which package.test.ts covers, or need a cluster. */
const NOT_RUN = /^(npm |git clone |cd )|\bsbatch /;

/** A user's project with subdiff installed, and the files that the samples name. */
function project(): string {
  const folder = folderWith({ "package.json": '{ "type": "module" }', ".gitignore": "node_modules\n" });
  for (const name of ["examples", "benchmarks"]) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  link(folder, "subdiff", ROOT);
  link(folder, ".bin/subdiff", COMMAND);
  linkTools(folder);
  return folder;
}

function save(folder: string, name: string, code: string): string {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), code);
  return name;
}

/** Saves a TypeScript sample as JavaScript, and returns the command that runs it. */
function programCommand(folder: string, { code, line }: Block): string {
  const isTest = code.includes('from "vitest"');
  const name = save(folder, `line-${line}${isTest ? ".test" : ""}.js`, transformSync(code, { loader: "ts" }).code);
  return isTest ? `npx vitest run ${name}` : `node ${name}`;
}

function samplesOf(folder: string, block: Block): { command: string; status: number }[] {
  if (block.file || (block.long && !FULL)) return [];
  if (block.language === "ts") return [{ command: programCommand(folder, block), status: 0 }];
  return commandsOf(block).filter(({ command }) => !NOT_RUN.test(command));
}

const hasSamples = (page: string): boolean => readPage(page).blocks.some(({ language }) => /^(sh|ts)$/.test(language));

test.for(PAGES.filter(hasSamples))("the samples of %s run", (page) => {
  const folder = project();
  let versioned = false;
  for (const block of readPage(page).blocks) {
    if (block.file) save(folder, block.file, block.code);
    for (const { command, status } of samplesOf(folder, block)) {
      if (!versioned && /^git |--against|--save/.test(command)) {
        commitAll(folder);
        versioned = true;
      }
      const run = shell(command, folder);
      expect.soft(run.status, `${page}:${block.line}\n${run.output}`).toBe(status);
      expect.soft(run.output, `${page}:${block.line}`).not.toContain("internal error");
    }
  }
});

test("the TypeScript in the manual and in examples/ passes a strict compiler", () => {
  const folder = project();
  const samples = PAGES.flatMap((page) =>
    readPage(page)
      .blocks.filter(({ language }) => language === "ts")
      .map(({ file, line, code }) => save(folder, join(page, file ?? `line-${line}.ts`), code)),
  );
  const examples = succeed("find examples -name '*.ts'", folder).trim().split("\n");
  expect(samples.length).toBeGreaterThan(5);
  expect(typeErrors(folder, [...samples, ...examples], { types: ["node"], skipLibCheck: true })).toBe("");
});

test("docs/studies.md is current (`npm run docs` writes it again)", () => {
  const fresh = join(folderWith(), "studies.md");
  succeed(`node scripts/docs.mjs '${fresh}'`, ROOT);
  expect(readFileSync(join(ROOT, "docs/studies.md"), "utf8")).toBe(readFileSync(fresh, "utf8"));
});
