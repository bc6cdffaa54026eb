import type { CellResult, RowResult, TableResult } from "../../verify/result.ts";
import type { Tolerance } from "../../verify/study.ts";
import { scroller } from "../blocks.ts";
import { type Content, type Html, html } from "../html.ts";
import { scientific, short } from "../numbers.ts";

const digitsOf = (value: number): number => Math.abs(value).toExponential().split("e")[0].replace(".", "").length;

/** One notation a row, with as many digits as its references have. */
function notation({ cells }: RowResult): (value: number, extra?: number) => string {
  const references = cells.flatMap(({ printed, corrected }) => [printed ?? [], corrected ?? []].flat());
  const digits = Math.min(7, Math.max(2, ...references.map(digitsOf)));
  const isPlain = references.every((value) => value === 0 || (Math.abs(value) >= 0.01 && Math.abs(value) < 1e5));
  return (value, extra = 0) => {
    const tiny = value !== 0 && Math.abs(value) < 1e-4;
    if (isPlain && Number.isInteger(value)) return short(value, 15);
    return isPlain && !tiny ? short(value, digits + extra) : scientific(value, digits + extra);
  };
}

function toleranceText({ relative, absolute }: Tolerance): string {
  const parts = [relative ? `${short(100 * relative, 3)} %` : [], absolute ? short(absolute, 3) : []].flat();
  return parts.length > 0 ? `± ${parts.join(" ± ")}` : "none";
}

/** A row of the paper's table as lines: the reference, its correction, the computed value and the draws' range. */
function rowGroup(row: RowResult, { columns, source }: TableResult, withTolerance: boolean): Html {
  const write = notation(row);
  const lines: [string, (cell: CellResult) => Content][] = [
    [
      source === "paper" ? "printed" : "reference",
      ({ printed, corrected }) =>
        printed !== null && (corrected === undefined ? write(printed) : html`<s>${write(printed)}</s>`),
    ],
    ["corrected", ({ corrected }) => corrected !== undefined && html`<mark>${write(corrected)}</mark>`],
    [
      row.cells.some(({ range }) => range) ? "median" : "computed",
      ({ computed, ok }) => (ok ? write(computed, 1) : html`<b class="miss">✗ ${write(computed, 1)}</b>`),
    ],
    ["least", ({ range }) => range && write(range[0])],
    ["greatest", ({ range }) => range && write(range[1])],
  ];
  const filled = lines.filter(([, content]) => row.cells.some(content));
  const rows = filled.map(([name, content], k) => {
    const label = k === 0 && html`<th class="text" scope="rowgroup" rowspan="${filled.length}">${row.label}</th>`;
    const cells = columns.map((_, j) => html`<td>${row.cells[j] && content(row.cells[j])}</td>`);
    const tolerance = withTolerance && html`<td>${k === 0 && toleranceText(row.tolerance)}</td>`;
    return html`<tr>${label}<td class="text line">${name}</td>${cells}${tolerance}</tr>`;
  });
  return html`<tbody>${rows}</tbody>`;
}

/** Reference against computed values, in the layout of the paper's table. */
export function printedTable(claim: TableResult): Content {
  if (claim.rows.length === 0) return undefined;
  const tolerances = new Set(claim.rows.map(({ tolerance }) => toleranceText(tolerance)));
  const varies = tolerances.size > 1;
  const reached = Math.max(...claim.rows.map(({ cells }) => cells.length));
  const shown = { ...claim, columns: claim.columns.slice(0, reached) };
  const head = [...shown.columns, ...(varies ? ["tolerance"] : [])].map((name) => html`<th>${name}</th>`);
  const groups = claim.rows.map((row) => rowGroup(row, shown, varies));
  const remarks = [
    claim.source === "independent" && "The references come from an independent computation, not from the paper. ",
    !varies && `Tolerance: ${[...tolerances][0]}. `,
    reached < claim.columns.length && `Not computed in this run: ${claim.columns.slice(reached).join("; ")}.`,
  ];
  const body = html`<table class="printed"><thead><tr><td colspan="2"></td>${head}</tr></thead>${groups}</table>`;
  return html`${scroller(`The values of ${claim.id}`, body)}<p class="remark">${remarks}</p>`;
}
