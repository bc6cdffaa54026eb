import { defineRegularizer, type FilterRegularizer } from "./regularizer.ts";

/** Inverts the first modes and drops the others. The parameter is the number kept. */
export function truncatedSvd(): FilterRegularizer {
  return defineRegularizer({
    name: "tsvd",
    summary: "the truncated singular value expansion",
    parameter: "steps",
    filter: (_, kept, { index }) => (index < kept ? 1 : 0),
    qualification: Infinity,
    properties: ["bounded", "monotone"],
  });
}
