import { stripVTControlCharacters } from "node:util";
import { isTerminal } from "../node/descriptor.ts";

const width = (text: string): number => [...stripVTControlCharacters(text)].length;

/** Rows as aligned columns. `align` has "l" or "r" for each column; the default is right. */
export function formatTable(rows: readonly (readonly string[])[], align = "", indent = ""): string {
  const widths: number[] = [];
  for (const row of rows) for (const [j, cell] of row.entries()) widths[j] = Math.max(widths[j] ?? 0, width(cell));
  const pad = (cell: string, j: number): string => {
    const gap = " ".repeat(widths[j] - width(cell));
    return align[j] === "l" ? cell + gap : gap + cell;
  };
  return rows.map((row) => (indent + row.map(pad).join("  ")).trimEnd()).join("\n");
}

/** Breaks prose into indented lines that fit the terminal, and 100 columns at most. */
export function wrap(text: string, indent = ""): string {
  const limit = Math.min((isTerminal(1) && process.stdout.columns) || 100, 100) - indent.length;
  const lines: string[] = [];
  for (const word of text.split(/\s+/)) {
    const last = lines.length - 1;
    if (last >= 0 && width(lines[last]) + 1 + width(word) <= limit) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines.map((line) => indent + line).join("\n");
}
