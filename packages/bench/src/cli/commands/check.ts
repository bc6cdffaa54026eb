import type { Command } from "commander";
import { check } from "../../contracts/check.ts";
import type { CheckOptions } from "../../contracts/result.ts";
import { finiteNumber, positiveNumber } from "../arguments.ts";
import { EXIT, printResult, progressBar } from "../output.ts";
import { renderCheck } from "../render/check.ts";

interface Flags extends CheckOptions {
  readonly verbose?: boolean;
  readonly json?: boolean;
}

const STATUS = { passed: EXIT.holds, failed: EXIT.fails, inconclusive: EXIT.inconclusive };

async function run(source: string, { verbose = false, json, seed, bail, compare, timeLimit }: Flags): Promise<void> {
  const progress = progressBar("check");
  const result = await check(source, { seed, bail, compare, timeLimit, onProgress: progress.update }).finally(
    progress.finish,
  );
  printResult(result, json, () => renderCheck(result, verbose));
  process.exitCode = STATUS[result.status];
}

export function register(program: Command): void {
  program
    .command("check")
    .description("validate a scheme or regulariser against what it declares")
    .argument("<name-or-file>", "a built-in name, or a .ts or .js file")
    .option("--seed <n>", "the seed of the random cases (default: 1)", finiteNumber)
    .option("--bail", "stop at the first failure")
    .option("--no-compare", "leave out the timing against the built-in schemes")
    .option(
      "--time-limit <seconds>",
      "processor time, after which the rest is inconclusive (default: 12)",
      positiveNumber,
    )
    .option("--verbose", "show every judged order, the checks that do not apply, and the whole comparison")
    .option("--json", "print the result as JSON")
    .action(run);
}
