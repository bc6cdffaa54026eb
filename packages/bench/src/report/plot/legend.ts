import { type Html, html } from "../html.ts";

export const FONT_SIZE = 12;
const LINE = 17;
const SAMPLE = 30;

/** How a series is drawn. Series differ in dash or marker as well as in colour. */
export interface Pen {
  readonly colour: string;
  /** The width of the line; 0 for none. */
  readonly width: number;
  readonly dash?: string;
  readonly marker?: keyof typeof MARKERS;
  readonly hollow?: boolean;
}

export interface LegendEntry {
  readonly label: string;
  readonly pen: Pen;
}

/** Each starts and ends at the point that it marks. */
const MARKERS = {
  circle: "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0",
  square: "m-2.8-2.8h5.6v5.6h-5.6z",
  triangle: "m0-3.8l3.6 6.2h-7.2z",
  diamond: "m0-4l3.6 4l-3.6 4l-3.6-4z",
  wedge: "m0 3.8l3.6-6.2h-7.2z",
  dot: "m-1.2 0a1.2 1.2 0 1 0 2.4 0a1.2 1.2 0 1 0-2.4 0",
};

/** The pen's markers at these pixels, as one path. */
export function markers({ colour, marker, hollow }: Pen, pixels: readonly (readonly number[])[]): Html {
  if (!marker || pixels.length === 0) return html``;
  const path = pixels.map(([x, y]) => `M${x.toFixed(1)} ${y.toFixed(1)}${MARKERS[marker]}`);
  return html`<path d="${path}" fill="${hollow ? "#fff" : colour}" stroke="${colour}" stroke-width="1.2"/>`;
}

/** Enough for the widest of the usual sans-serif fonts; nothing can be measured without a browser. */
export function textWidth(text: string): number {
  const ems = (sign: string): number => {
    if (/[ ijlft.,:;'|()/-]/.test(sign)) return 0.36;
    if (/[mwMW@%]|[\u2e80-\u{10ffff}]/u.test(sign)) return 1;
    return /[A-Z<=>+×−&#]/.test(sign) ? 0.8 : 0.63;
  };
  return FONT_SIZE * [...text].reduce((sum, sign) => sum + ems(sign), 0);
}

/** Lines that break at spaces, and inside a word only if it is too long for a line of its own. */
function wrapped(text: string, width: number): string[] {
  const lines = [""];
  for (const piece of text.split(/(?= )/).flatMap((word) => (textWidth(word) > width ? [...word] : word))) {
    if (textWidth(lines[lines.length - 1] + piece) > width) lines.push(piece.trimStart());
    else lines[lines.length - 1] += piece;
  }
  return lines;
}

/** The text, or as much of its start as fits on one line. */
export function shortened(text: string, width: number): string {
  return textWidth(text) <= width ? text : `${wrapped(text, width - FONT_SIZE)[0]}…`;
}

/** The entries in rows below `top`, and the height that they take. */
export function legend(entries: readonly LegendEntry[], top: number, width: number): { body: Html; height: number } {
  const margin = 8;
  let [x, y, bottom] = [margin, top + LINE / 2, top];
  const drawn = entries.map(({ label, pen }) => {
    const lines = wrapped(label, width - margin - SAMPLE);
    const length = SAMPLE + Math.max(...lines.map(textWidth));
    if (x > margin && x + length > width) [x, y] = [margin, bottom + LINE / 2];
    const [left, middle] = [Math.round(x), y];
    x += length + 10;
    bottom = Math.max(bottom, y + LINE * (lines.length - 0.5));
    const dash = pen.dash && html` stroke-dasharray="${pen.dash}"`;
    return [
      pen.width > 0 &&
        html`<path d="M${left} ${middle}h24" stroke="${pen.colour}" stroke-width="${pen.width}"${dash}/>`,
      markers(pen, [[left + 12, middle]]),
      lines.map((line, k) => html`<text x="${left + SAMPLE}" y="${middle + 4 + k * LINE}">${line}</text>`),
    ];
  });
  return { body: html`<g text-anchor="start">${drawn}</g>`, height: bottom - top + (entries.length > 0 ? 4 : 0) };
}
