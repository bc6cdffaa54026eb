import { expect, test } from "vitest";
import { FULL, folderWith, subdiff } from "./command.ts";

const CHEAP = ["revised-generalized-tikhonov", "hermite-truncation"];
const withoutTimes = (text) => JSON.parse(text, (key, value) => (key === "seconds" ? undefined : value));

test("all 24 studies give their recorded outcomes", () => {
  const { status, json } = subdiff(["verify", "--json", ...(FULL ? ["--full"] : [])]);
  const { studies } = json();
  const failed = studies.flatMap(({ id, claims }) =>
    claims.filter(({ ok }) => !ok).map((claim) => [id, claim.id, claim.detail]),
  );
  expect(failed).toEqual([]);
  expect(studies.filter(({ claims }) => claims.length > 0)).toHaveLength(24);
  expect(studies.map(({ id }) => id)).toEqual(
    subdiff(["list", "--json"])
      .json()
      .studies.map(({ id }) => id),
  );
  expect(status).toBe(0);
});

test("workers, one thread and merged shards give the same numbers", () => {
  const folder = folderWith();
  const run = (...args) => subdiff(["verify", ...CHEAP, "--json", ...args], folder).stdout;
  const serial = withoutTimes(run("--jobs", "1"));
  expect(withoutTimes(run("--jobs", "3"))).toEqual(serial);
  for (const index of [1, 2]) run("--shard", `${index}/2`, "--out", `${index}.json`, "--jobs", "1");
  expect(withoutTimes(subdiff(["merge", "2.json", "1.json", "--json"], folder).stdout)).toEqual(serial);
  for (const files of [["1.json"], ["1.json", "1.json", "2.json"]])
    expect(subdiff(["merge", ...files], folder).status).toBe(2);
});

test("a misspelt study is bad input", () => {
  expect(subdiff(["verify", "l1-dealy"])).toMatchObject({ status: 2, stderr: expect.stringContaining('"l1-delay"') });
});
