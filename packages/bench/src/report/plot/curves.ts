import type { CurveFigure } from "../../verify/figure.ts";
import type { Html } from "../html.ts";
import { type Axis, linearAxis, logAxis } from "./axis.ts";
import { drawable, drawChart, type Point } from "./chart.ts";
import type { Pen } from "./legend.ts";
import { seriesPen, TRUTH } from "./pens.ts";

/** A line of more points than this has no markers. */
const MOST_MARKED = 12;

export function drawCurves({ title, xLabel, yLabel, log, series }: CurveFigure): Html {
  const [xType, yType] = ["x", "y"].map((name): Axis["type"] => (log?.includes(name) ? "log" : "linear"));
  const truths = series.filter(({ style }) => style === "truth");
  const others = series.filter(({ style }) => style !== "truth");
  const penOf = (each: (typeof series)[number]): Pen => {
    const k = others.indexOf(each);
    if (k < 0) return truths[0] === each ? TRUTH : { ...TRUTH, dash: `${12 / truths.indexOf(each)} 3` };
    if (each.style !== "points") return seriesPen(k, each.x.length <= MOST_MARKED);
    return { ...seriesPen(k, true), width: 0, ...(each.x.length > 40 && { marker: "dot" }) };
  };
  const traces = [...truths, ...others].map((each) => ({
    label: each.label,
    pen: penOf(each),
    points: each.x.map((x, k): Point => [x, each.y[k]]),
  }));
  const held = traces.flatMap(({ points }) => points.filter(([x, y]) => drawable(x, xType) && drawable(y, yType)));
  const [xs, ys] = [0, 1].map((k) => held.map((point) => point[k]));
  return drawChart({
    title,
    x: (xType === "log" ? logAxis : linearAxis)(xLabel, xs),
    y: (yType === "log" ? logAxis : linearAxis)(yLabel, ys),
    traces,
    legend: traces,
  });
}
