import { norm2 } from "subdiff/core";
import { needsDamping, type ParameterRule } from "./rule.ts";
import { leastIndex, samplePath } from "./search.ts";

/**
 * The corner of the curve (log‖Kx − y‖, log‖x‖). A truncation or an iteration gives a polygon with no curvature, so the
 * corner is the point at which the chords to either side, each a factor e long, turn most sharply.
 */
export function lCurveRule(): ParameterRule {
  return {
    name: "l-curve",
    summary: "the corner of the curve of the solution's norm against the residual",
    noise: "unused",
    objection: needsDamping,
    choose(path) {
      const points = samplePath(path, 0.1, 0.9).filter(({ residual, solution }) => residual * norm2(solution) > 0);
      if (points.length === 0) return samplePath(path)[0].parameter;
      const curve = points.map(({ residual, solution }) => [Math.log(residual), Math.log(norm2(solution))]);
      const chord = (k: number, way: number): number[] => {
        const to = (j: number): number[] => [way * (curve[j][0] - curve[k][0]), way * (curve[j][1] - curve[k][1])];
        let j = k;
        while (curve[j + way] && Math.hypot(...to(j)) < 1) j += way;
        return to(j);
      };
      // The curve runs left and then up, so the heading from the leftward axis grows at a corner.
      const heading = ([dx, dy]: number[]): number => Math.atan2(dy, -dx);
      const last = curve.length - 1;
      const turns = curve.map((_, k) => (k > 0 && k < last ? heading(chord(k, -1)) - heading(chord(k, 1)) : 0));
      const corner = leastIndex(turns);
      if (turns[corner] < 0) return points[corner].parameter;
      // With no corner there is one leg alone: the upright one of the noise, or the level one of the signal.
      return points[heading(chord(last, -1)) > Math.PI / 4 ? 0 : last].parameter;
    },
  };
}
