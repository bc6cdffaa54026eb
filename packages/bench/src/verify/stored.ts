import { InputError } from "subdiff/core";
import * as z from "zod";
import { readResultFile } from "../io/result.ts";
import type { VerifyResult } from "./result.ts";

const claim = z.object({
  id: z.string(),
  kind: z.enum(["order", "table", "property"]),
  statement: z.string(),
  ok: z.boolean(),
  status: z.enum(["confirmed", "erratum", "control", "failed"]),
  detail: z.string(),
  figures: z.array(z.unknown()),
  seconds: z.number(),
});

const verifyResult = z.object({
  subdiff: z.string(),
  full: z.boolean(),
  shard: z.object({ index: z.int().min(1), count: z.int().min(1), plan: z.string() }).optional(),
  studies: z.array(
    z.object({
      id: z.string(),
      title: z.string(),
      citation: z.object({}),
      claims: z.array(claim),
      misprints: z.array(z.string()),
      notRun: z.array(z.object({ what: z.string(), why: z.string() })),
    }),
  ),
});

/** Reads what `verify --json` printed. Keys that this release does not know are kept. */
export function readVerifyResult(path: string): VerifyResult {
  const result = readResultFile(path);
  if (result.kind !== "verify") throw new InputError(`${path} is a result of ${result.kind}. Give one of verify.`);
  const issue = verifyResult.safeParse(result).error?.issues[0];
  if (issue) throw new InputError(`${path}: "${issue.path.join(".")}" is missing or damaged. Run verify again.`);
  return result as VerifyResult;
}
