import type { InvertResult } from "../../inversion/result.ts";
import { formatTable } from "../layout.ts";
import { paint } from "../output.ts";

const short = (value: number): string => value.toExponential(2);

function residualLine({ residual, noise, estimatedNoise }: InvertResult): string {
  const level = noise ?? estimatedNoise;
  if (!level) return `${short(residual)} (root mean square)`;
  const which = noise === null ? "estimated noise" : "noise";
  return `${short(residual)}, ${(residual / level).toPrecision(3)} times the ${which} ${short(level)}`;
}

function resultLine({ axes, values, standardError }: InvertResult): string {
  if (axes.length === 0)
    return `${values[0].toPrecision(6)}${standardError === undefined ? "" : ` ± ${short(standardError)}`}`;
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)).toPrecision(4));
  return `${axes.map((axis) => axis.values.length).join(" × ")} values from ${low} to ${high}`;
}

export function renderInvert(result: InvertResult, out?: string): string {
  const { unknown, measurements, data, method, rule, parameter, settings, error } = result;
  const rows = [["method", method]];
  if (parameter) {
    const { name, value } = parameter;
    const chosen = rule === null ? "" : rule === "fixed" ? ", as given" : `, by the rule ${rule}`;
    rows.push([name, `${Number.isSafeInteger(value) ? value : short(value)}${chosen}`]);
  }
  rows.push(...Object.entries(settings), ["residual", residualLine(result)], ["result", resultLine(result)]);
  if (error) {
    const relative = error.relative === null ? "" : `${(100 * error.relative).toPrecision(3)} % in L², `;
    rows.push(["error", `${relative}at most ${short(error.max)}, against the ${unknown} in the problem file`]);
  }
  const ending = out === undefined ? "Add --out FILE to save it." : `Wrote ${out}.`;
  return [
    paint("bold", `Recovered the ${unknown} from ${measurements} measurements in ${data}`),
    formatTable(rows, "ll", "  "),
    ending,
  ].join("\n");
}
