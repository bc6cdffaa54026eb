export { type DataColumn, type DataTable, parseTable, readTable } from "./table.ts";
