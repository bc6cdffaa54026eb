import * as Plot from "@observablehq/plot";
import type { MapFigure } from "../../verify/figure.ts";
import { type Html, html } from "../html.ts";
import { type Axis, linearAxis, placeOn } from "./axis.ts";
import { drawable, drawChart, type Frame, svg } from "./chart.ts";
import { pngUrl } from "./png.ts";

const SHADES = 255;
const WIDTH = 290;

/** Viridis grows evenly in lightness, so it reads in grey and under colour blindness. */
const viridis = Plot.scale({ color: { type: "linear", scheme: "viridis", domain: [1, SHADES] } });
const PALETTE = Buffer.from(
  Array.from({ length: SHADES + 1 }, (_, k) => viridis.apply(Math.max(k, 1)).slice(1)).join(""),
  "hex",
);

/** Values lie on nodes, so the outer pixels are cut in half. */
function image(rows: readonly (readonly number[])[], { left, top, width, height }: Omit<Frame, "pixel">): Html {
  const [nx, ny] = [rows[0].length, rows.length];
  const view = [nx > 1 ? 0.5 : 0, ny > 1 ? 0.5 : 0, Math.max(nx - 1, 1), Math.max(ny - 1, 1)];
  return html`<svg x="${left}" y="${top}" width="${width}" height="${height}" viewBox="${view.join(" ")}" preserveAspectRatio="none"><image width="${nx}" height="${ny}" image-rendering="pixelated" href="${pngUrl(rows, PALETTE)}"/></svg>`;
}

function colourBar(scale: Axis): Html {
  const box = { left: 40, top: 2, width: WIDTH - 70, height: 10 };
  const place = placeOn(scale);
  const ticks = scale.ticks.map((tick) => {
    const x = (box.left + box.width * place(tick)).toFixed(1);
    return html`<path d="M${x} 12v4" stroke="currentColor"/><text x="${x}" y="29">${scale.format(tick)}</text>`;
  });
  const title = `The colour scale, from ${scale.domain.map((end) => end.toPrecision(3)).join(" to ")}`;
  return svg(title, WIDTH, 34, [image([Array.from({ length: SHADES }, (_, k) => k + 1)], box), ticks]);
}

/** A heat map a panel, and their common colour scale. */
export function drawMaps({ title, x, y, nx, ny, panels }: MapFigure): Html {
  const finite = panels.flatMap(({ values }) => values.filter((value) => drawable(value, "linear")));
  const scale = linearAxis("", finite, 0, 3);
  const place = placeOn(scale);
  const shade = (value: number | null): number =>
    drawable(value, "linear") ? 1 + Math.round((SHADES - 1) * place(value)) : 0;
  const maps = panels.map(({ label, values }) => {
    const rows = Array.from({ length: ny }, (_, j) => values.slice((ny - 1 - j) * nx, (ny - j) * nx).map(shade));
    const map = drawChart({
      title: `${title}: ${label}`,
      x: linearAxis("x", x, 0, 4),
      y: linearAxis("y", y, 0, 4),
      width: WIDTH,
      aspect: Math.min(1.5, Math.max(0.4, (y[1] - y[0]) / (x[1] - x[0]) || 1)),
      grid: false,
      backdrop: (frame) => image(rows, frame),
    });
    return html`<div><p>${label}</p>${map}</div>`;
  });
  return html`<div class="panels">${maps}</div>${colourBar(scale)}`;
}
