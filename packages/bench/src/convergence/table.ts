import { InputError } from "subdiff/core";
import { columnNumbers, type DataColumn, type DataTable } from "../io/table.ts";
import { quoted } from "../io/text.ts";
import { errorColumns, levelColumn, namedColumn } from "./columns.ts";
import { judge } from "./judge.ts";
import type { OrderTableResult } from "./result.ts";
import type { JudgeOptions, Verdict } from "./verdict.ts";

export interface TableOptions extends Omit<JudgeOptions, "expected"> {
  /** One order for all columns of errors, or one for each. */
  readonly expected?: number | readonly number[];
  /** The columns of errors, by name or by number. The default is all that look like errors. */
  readonly columns?: readonly string[];
  /** The column of levels, where the table leaves a doubt. */
  readonly by?: string;
}

const WORST_FIRST: readonly Verdict[] = ["refuted", "inconclusive", "confirmed", "exceeded"];
const MAX_LEVELS = 10_000;

/** NaN where a cell is left blank. A printed NaN is no blank, but the mark of a failed run. */
function errorsIn(table: DataTable, column: DataColumn): Float64Array {
  const errors = columnNumbers(table, column, { allowMissing: true });
  const row = column.cells.findIndex((cell, k) => /nan/i.test(cell) || errors[k] < 0);
  if (row < 0) return errors;
  const fix = errors[row] < 0 ? "Give the size of the error." : "Mend that run, or remove the row.";
  const where = `${table.source}, line ${column.lines[row]}, column ${quoted(column.name)}`;
  throw new InputError(`${where}: ${quoted(column.cells[row])} cannot be an error. ${fix}`);
}

/** Judges each column of errors in a table against its column of counts or sizes. */
export function judgeTable(table: DataTable, options: TableOptions = {}): OrderTableResult {
  const { source } = table;
  const count = table.columns[0].values.length;
  if (count > MAX_LEVELS) {
    throw new InputError(`${source} has ${count} rows, over the limit of ${MAX_LEVELS}. Give one row a level.`);
  }
  const level = levelColumn(table, options.by);
  const chosen = options.columns?.map((name) => namedColumn(table, name)) ?? errorColumns(table, level);
  if (chosen.includes(level.column)) {
    throw new InputError(`${source}: ${quoted(level.column.name)} holds the levels. Name a column of errors.`);
  }
  const expected = [options.expected ?? []].flat();
  if (expected.length > 1 && expected.length !== chosen.length) {
    const names = chosen.map(({ name }) => quoted(name)).join(", ");
    throw new InputError(
      `${expected.length} orders are expected, but the errors of ${source} are ${names}. Give one, or one each.`,
    );
  }
  const notes = [...table.notes];
  const columns = chosen.map((column, j) => {
    const errors = errorsIn(table, column);
    const given = (_: unknown, row: number): boolean => !Number.isNaN(errors[row]);
    const blank = column.lines.filter((line, row) => !given(line, row));
    if (blank.length > 0) notes.push(`${quoted(column.name)} has no value in line ${blank.join(", ")}.`);
    const ladder = { n: level.n.filter(given), error: [...errors].filter(given) };
    return { column: column.name, ...judge(ladder, { ...options, expected: expected[j] ?? expected[0] }) };
  });
  const [worst] = WORST_FIRST.flatMap((verdict) => columns.filter((column) => column.verdict === verdict));
  return { version: 1, kind: "order", source, ...worst, level: { name: level.name, kind: level.kind }, columns, notes };
}
