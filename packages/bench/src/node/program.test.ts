import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fillCommand, runProgram, shellWord } from "./program.ts";

const NODE = shellWord(process.execPath);
const WINDOWS = process.platform === "win32";

test("a value reaches the program as it is, bare or within quotes", async () => {
  const text = `é a'b"c $HOME \`d\` %PATH% & (e) ^ {n} \\f`;
  const line = fillCommand(`${NODE} -p "JSON.stringify(process.argv.slice(1))" {v} "x {v}" {n} {other}`, {
    v: text,
    n: 16,
  });
  expect(JSON.parse(await runProgram(line, 60))).toEqual([text, `x ${text}`, "16", "{other}"]);
});

test.skipIf(WINDOWS)("any text survives a POSIX shell, in each kind of quotes", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."a '\"\\$`!*~#;\n{}") }), (v) => {
      const line = fillCommand(`v=own; printf '%s|' {v} '{v}' "{v}" \\"{v} "'{v}'" \${v}`, { v });
      expect(spawnSync("sh", ["-c", line], { encoding: "utf8" }).stdout).toBe(`${v}|${v}|${v}|"${v}|'${v}'|own|`);
    }),
  );
});

test("cmd.exe gets double quotes, since single ones do not quote there", () => {
  const fill = (command, out) => fillCommand(command, { out }, "win32");
  expect(fill("a {out}", "C:\\T\\u.csv")).toBe("a C:\\T\\u.csv");
  expect(fill("a {out}", "C:\\A B\\")).toBe('a "C:\\A B\\\\"');
  expect(fill(`a "f('{out}')" it's {out}`, "A B")).toBe(`a "f('A B')" it's "A B"`);
  expect(fill("a {out}", "5%")).toBe('a "5"^%""');
});

test("many programs run at once on one listener, and each can be stopped", async () => {
  const before = process.listenerCount("SIGTERM");
  const stop = new AbortController();
  const stuck = runProgram(`${NODE} -e "setInterval(() => {}, 1000)"`, 600, { signal: stop.signal });
  const runs = Array.from({ length: 12 }, (_, k) => runProgram(`echo ${k}`, 60));
  expect(process.listenerCount("SIGTERM")).toBeLessThanOrEqual(before + 1);
  expect((await Promise.all(runs)).map(Number)).toEqual([...runs.keys()]);
  stop.abort();
  await expect(stuck).rejects.toThrow("was stopped");
});

test("a time limit and a failure are told apart", async () => {
  await expect(runProgram(`${NODE} -e "setInterval(() => {}, 1000)"`, 0.05)).rejects.toThrow(/timed out.*`timeout`/);
  await expect(runProgram("echo why && exit 4", 60)).rejects.toThrow(/exit status 4.*\nwhy/);
});
