import { greatest } from "../../data/sequences.ts";
import { switchesOf } from "../formula/derivative.ts";
import { signChanges } from "../formula/quadrature.ts";
import { type Expression, freeVariables, type Variable } from "../formula/tree.ts";
import { alongAxis, COORDINATES, evaluator, intervalOf, type Point, type Region, samplePoints } from "./samples.ts";

/** A point at which one of the formulas jumps as the coordinate `by` varies, if there is one. */
export function jumpOf(region: Region, parts: readonly Expression[], by: Variable): Point | undefined {
  const axis = COORDINATES.indexOf(by);
  const [low, high] = intervalOf(region, by);
  const points = samplePoints(region, 8);
  for (const part of parts) {
    const cuts = switchesOf(part, by).filter((cut) => freeVariables(cut).every((name) => COORDINATES.includes(name)));
    if (cuts.length === 0) continue;
    const at = evaluator(part);
    const size = greatest([0, ...points.map(at).filter(Number.isFinite).map(Math.abs)]);
    for (const cut of cuts.map(evaluator)) {
      for (const point of points) {
        for (const root of signChanges(alongAxis(cut, point, axis), low, high)) {
          const around = [-1e-5, 1e-5].map((step) => point.with(axis, root + step * (high - low)));
          if (region.mesh && !around.every(region.mesh.contains)) continue;
          const gap = (step: number): number =>
            Math.abs(
              at(point.with(axis, root + step * (high - low))) - at(point.with(axis, root - step * (high - low))),
            );
          // Across a kink or a cusp the gap shrinks with the step, and across a jump it stays.
          if (gap(1e-12) > 0.9 * gap(1e-7) && gap(1e-12) > 1e-8 * size) return point.with(axis, root);
        }
      }
    }
  }
  return undefined;
}
