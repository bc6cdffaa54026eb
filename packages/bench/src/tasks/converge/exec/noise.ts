import { existsSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { InputError, SolveError } from "subdiff/core";
import { inLanes } from "../../../data/lanes.ts";
import { MAX_TABLE_BYTES, parseTable } from "../../../data/table.ts";
import { option } from "../../../data/voice.ts";
import { refineAsync } from "../../../judge/refine.ts";
import type { ConvergeResult } from "../../../judge/result.ts";
import { readText } from "../../../node/files.ts";
import { fillCommand, runProgram } from "../../../node/program.ts";
import { withFolder } from "../../../node/temporary.ts";
import { constantsOf } from "../../../problem/file/values.ts";
import type { LoadedProblem } from "../../../problem/loaded.ts";
import type { Spectrum } from "../../invert/noise-ladder.ts";
import { fallsShort, type NoiseRateOptions, planInNoise, unlessFailed, weighed } from "../noise.ts";

export interface ProgramInNoiseOptions extends NoiseRateOptions {
  /** The time limit of one run, in seconds. The default is 600. */
  readonly timeout?: number;
  /** How many runs are made at once. The default is one for each core. */
  readonly jobs?: number;
  /** Further placeholders. The problem's named numbers are there already. */
  readonly values?: Readonly<Record<string, number | string>>;
}

function checkCommand(command: string, options: NoiseRateOptions): void {
  const lacking = ["data", "out"].find((name) => !command.includes(`{${name}}`));
  if (lacking) {
    throw new InputError(
      `The command has no {${lacking}}. Your program reads the measurements from {data}, may be told their {noise}, and writes its result to {out}.`,
    );
  }
  const idle = (["method", "rule", "penalty"] as const).find((name) => options[name] !== undefined);
  if (idle) throw new InputError(`${option(idle)} applies to subdiff's own methods, and not to a program. Remove it.`);
  if ((options.parameter !== undefined) === command.includes("{parameter}")) return;
  throw new InputError(`The command's {parameter} is the value of ${option("parameter")}. Give both, or neither.`);
}

/** Measures the rate in the noise of a user's program, which is given only the noisy data and the size of their noise. */
export async function programInNoise(
  command: string,
  loaded: LoadedProblem,
  { timeout = 600, jobs = availableParallelism(), values: further, ...options }: ProgramInNoiseOptions = {},
): Promise<ConvergeResult> {
  checkCommand(command, options);
  const { experiment, rule } = planInNoise(loaded, options, command);
  const { levels, draws } = experiment;
  const constants = { ...constantsOf(loaded), ...further };
  const errorsOf = (folder: string, seed: number, spectrum: Spectrum): Promise<number[]> =>
    inLanes(levels, jobs, async (level, k, signal) => {
      const { values, noise, parameter } = experiment.draw(level, seed, spectrum);
      const [data, out] = ["data", "out"].map((name) => join(folder, `${name}-${spectrum}-${seed}-${k}.csv`));
      writeFileSync(data, experiment.csv(values));
      const filled = fillCommand(command, {
        ...constants,
        data,
        out,
        noise,
        ...(parameter !== undefined && { parameter }),
      });
      await runProgram(filled, timeout, { signal, advice: `Raise ${option("timeout")}.` });
      if (!existsSync(out)) throw new SolveError(`\`${filled}\` did not write its result to {out}.`);
      options.onProgress?.(
        (seed - 1) * levels.length + k,
        Math.max(draws, seed) * levels.length,
        `noise ${level.toExponential(1)}`,
      );
      const source = `the file {out} at the noise ${noise.toExponential(1)}`;
      return experiment.errorIn(parseTable(readText(out, MAX_TABLE_BYTES), source));
    });
  return withFolder("noise", async (folder) => {
    const under = async (spectrum: Spectrum): Promise<ConvergeResult> =>
      (await refineAsync((seed) => errorsOf(folder, seed, spectrum), rule)).seen.result;
    const white = await under("white");
    return fallsShort(white, options) ? weighed(white, await under("pink").catch(unlessFailed), options) : white;
  });
}
