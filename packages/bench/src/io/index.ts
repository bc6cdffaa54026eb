export { checkOutput, type OutputOptions, writeOutput } from "./output.ts";
export {
  columnNumbers,
  type DataColumn,
  type DataTable,
  findColumn,
  parseTable,
  readTable,
  requireColumn,
} from "./table.ts";
