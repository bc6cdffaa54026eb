const GREEK_LETTERS = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ";
const GREEK_NAMES =
  `alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon
  varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega`.split(/\s+/);

/** What LaTeX would obey or misprint, and the signs of column names that pdfLaTeX does not know. */
const SPELT: Readonly<Record<string, string>> = {
  ...Object.fromEntries([...GREEK_LETTERS].map((letter, k) => [letter, `$\\${GREEK_NAMES[k]}$`])),
  ...Object.fromEntries([..."&%$#_{}"].map((sign) => [sign, `\\${sign}`])),
  ...Object.fromEntries([..."⁰¹²³⁴⁵⁶⁷⁸⁹"].map((sign, k) => [sign, `$^${k}$`])),
  ...Object.fromEntries([..."₀₁₂₃₄₅₆₇₈₉"].map((sign, k) => [sign, `$_${k}$`])),
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "$<$",
  ">": "$>$",
  "|": "$|$",
  "‖": "$\\|$",
  "−": "$-$",
  "∞": "$\\infty$",
  "∆": "$\\Delta$",
  "∇": "$\\nabla$",
};

/** Text that LaTeX prints as it is, on one line. */
export function latexText(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, " ").replace(/./gu, (sign) => SPELT[sign] ?? sign);
}

/** 1.234e-5 as a power of ten. */
export function latexNumber(text: string): string {
  return text && `$${text.replace(/e\+?(-?\d+)$/, " \\times 10^{$1}")}$`;
}

/** A tabular that needs no package, from cells that are LaTeX already, under comment lines. */
export function latexTable([header, ...rows]: readonly (readonly string[])[], comments: readonly string[]): string {
  const line = (cells: readonly string[]): string => `  ${cells.join(" & ")} \\\\`;
  return [
    ...comments.map((comment) => `% ${comment.replace(/[\s\p{Cc}]+/gu, " ")}`),
    `\\begin{tabular}{${"r".repeat(header.length)}}`,
    "  \\hline",
    line(header),
    "  \\hline",
    ...rows.map(line),
    "  \\hline",
    "\\end{tabular}",
  ].join("\n");
}
