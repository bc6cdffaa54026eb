/** Markup that is safe to insert. A plain string is always text, so nothing from a user's file can become a tag. */
export interface Html {
  readonly markup: string;
}

/** What a template takes. `false`, `null` and `undefined` leave nothing. */
export type Content = Html | string | number | false | null | undefined | readonly Content[];

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Text for HTML or XML, in an element or a quoted attribute. XML has no way to write most control characters. */
function escapeText(text: string): string {
  return text.replace(/[&<>"]/g, (mark) => ENTITIES[mark]).replace(/(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");
}

function markupOf(content: Content): string {
  if (content === false || content === null || content === undefined) return "";
  if (typeof content !== "object") return escapeText(String(content));
  return "markup" in content ? content.markup : content.map(markupOf).join("");
}

export function html(parts: TemplateStringsArray, ...values: readonly Content[]): Html {
  return { markup: parts.map((part, k) => part.replace(/\n\s*/g, "\n") + markupOf(values[k])).join("") };
}

/** For what this package or a library has already escaped. */
export function trusted(markup: string): Html {
  return { markup };
}
