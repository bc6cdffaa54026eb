import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { type Declaration, ENTRIES, publicApi } from "./api.ts";
import { ROOT } from "./command.ts";

// What an entry exports is promised for ever. Add to these records, and change or remove nothing that a user may call.
// `npm run api` writes them again.

const print = (declarations: Declaration[], prefix: string): string =>
  declarations.map(({ text }) => `${prefix}${text}\n`).join("");

test.for(ENTRIES)("subdiff/%s has the recorded values, types and signatures", async (entry) => {
  const { exported, mentioned } = publicApi(entry);
  const record = print(exported, "export ") + print(mentioned, "");
  await expect(record).toMatchFileSnapshot(`fixtures/api/${entry}.txt`);

  const built = await import(pathToFileURL(join(ROOT, "dist", `${entry}.js`)).href);
  const values = exported.filter(({ text }) => !/^(interface|type) /.test(text));
  expect(Object.keys(built).sort()).toEqual(values.map(({ name }) => name).sort());
});
