// Writes docs/studies.md, or the file named, from the declarations of the built-in studies. It runs no claim.
import { writeFileSync } from "node:fs";
import { loadStudy, STUDY_IDS } from "../dist/bench.js";

/** A study's text is plain, so the signs that Markdown reads are escaped. */
const plain = (text) => text.replace(/[\\`*_<[|$~]/g, "\\$&");
const sentence = (text) => plain(/[.?!]$/.test(text) ? text : `${text}.`);
const row = (cells) => `| ${cells.join(" | ")} |`;
const table = (header, rows) => [header, header.map(() => "---"), ...rows].map(row).join("\n");
const list = (title, items) => (items?.length ? [`${title}:`, items.map((item) => `- ${item}`).join("\n")] : []);
const errataOf = ({ claims }) => claims.filter((claim) => claim.erratum);

function cite({ authors, title, venue, year, doi }) {
  const parts = [plain(authors), `*${plain(title)}*`, venue && plain(venue), year, doi && `<https://doi.org/${doi}>`];
  return `${parts.filter(Boolean).join(", ")}.`;
}

/** Claims that show the same erratum share a row. */
function errataTable(study) {
  const claimsOf = new Map();
  for (const { id, erratum } of errataOf(study)) {
    const text = `${plain(erratum.printed)} | ${plain(erratum.cause)}`;
    claimsOf.set(text, [...(claimsOf.get(text) ?? []), `\`${id}\``]);
  }
  const rows = [...claimsOf].map(([text, ids]) => [ids.join(", "), text]);
  return rows.length ? [table(["erratum", "printed", "why the computation differs"], rows)] : [];
}

const section = (study) => [
  `## ${study.id}`,
  cite(study.citation),
  plain(study.summary),
  ...errataTable(study),
  ...list("Misprints", study.misprints?.map(plain)),
  ...list(
    "Not run",
    study.notRun?.map(({ what, why }) => `${sentence(what)} ${plain(why)}`),
  ),
];

const studies = await Promise.all(STUDY_IDS.map(loadStudy));
const overview = studies.map((study) => [
  `[${study.id}](#${study.id})`,
  plain(study.title),
  study.claims.length,
  errataOf(study).length,
]);
const total = (column) => overview.reduce((sum, cells) => sum + cells[column], 0);

const page = [
  "<!-- Written by `npm run docs` from packages/bench/src/studies. Edit the studies, not this page. -->",
  "# The studies and their errata",
  `Each study checks the claims of one paper by computation. An **erratum** is a claim whose computed result differs from
the printed one. A **misprint** is a slip found by reading, which no claim tests. The counts include the claims that run
only under \`--full\`. \`subdiff verify STUDY --claim CLAIM\` shows a claim's statement with its printed and computed values.`,
  table(["study", "subject", "claims", "errata among them"], [...overview, ["all", "", total(2), total(3)]]),
  ...studies.flatMap(section),
];
writeFileSync(process.argv[2] ?? "docs/studies.md", `${page.join("\n\n")}\n`);
