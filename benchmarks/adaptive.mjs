// Adaptive steps against the best graded mesh, with one scheme. Counts of steps, so any machine gives the same.
import { solve } from "../dist/schemes.js";
import { table } from "./measure.mjs";

const rod = { domain: [[0, 1]] };

const allenCahn = (width, time, initial) => ({
  problem: {
    ...{ ...rod, time, initial, alpha: 0.9, diffusion: width ** 2, boundary: { all: { kind: "neumann", value: 0 } } },
    nonlinear: { value: (u) => u - u ** 3, derivative: (u) => 1 - 3 * u * u },
  },
  cells: 96,
  tolerance: 1e-4,
});

/** Two fronts creep towards each other, and collapse within a few units of time. */
const fronts = (half) => (x) => Math.tanh((Math.abs(x - 0.5) - half) / 0.05);
const ripples = (x) => 0.1 * (Math.cos(3 * Math.PI * x) + Math.cos(7 * Math.PI * x) + Math.cos(10 * Math.PI * x) / 2);

export const CASES = {
  "a late pulse": {
    problem: {
      ...{ ...rod, time: 1, alpha: 0.6 },
      source: {
        terms: [{ time: (t) => 1e3 * Math.exp(-(((t - 0.9) / 0.002) ** 2)), space: (x) => Math.sin(Math.PI * x) }],
      },
    },
    cells: 8,
    stops: [0.9],
    tolerance: 1e-5,
  },
  "Allen–Cahn, a collapse at t = 15,086 of 20,000": allenCahn(0.03, 2e4, fronts(0.135)),
  "Allen–Cahn, a collapse at t = 1,128 of 2,000": allenCahn(0.03, 2e3, fronts(0.11)),
  "Allen–Cahn, the last collapse at t = 2 of 1,000": allenCahn(0.02, 1e3, ripples),
};
const GRADINGS = [1, 1.5, 2, 3, 4];
/** The steps that a graded mesh needs are found to this factor. */
const RESOLUTION = 1.1;

function levels({ problem, cells }, options) {
  const [times, states] = [[], []];
  const observe = (u, t) => times.push(t) && states.push(u.slice());
  solve(problem, { scheme: "l2", space: "fd", nonlinear: "iterated", cells, observe, ...options });
  return { times, states };
}

/** The greatest distance, over space and time, from the broken line through a run's levels. */
function distance({ times, states }, reference) {
  let [n, greatest] = [1, 0];
  for (const [k, t] of reference.times.entries()) {
    while (times[n] < t) n++;
    const share = (t - times[n - 1]) / (times[n] - times[n - 1]);
    const gaps = reference.states[k].map((u, i) => Math.abs(u - (1 - share) * states[n - 1][i] - share * states[n][i]));
    greatest = Math.max(greatest, ...gaps);
  }
  return greatest;
}

/** The adaptive run of a case. `gradingFor` names a grading that is as accurate with so many steps, if there is one. */
export function contest(each) {
  const adapted = (tolerance) => levels(each, { timeMesh: { kind: "adaptive", tolerance, stops: each.stops } });
  const [reference, run] = [adapted(each.tolerance / 100), adapted(each.tolerance)];
  const error = distance(run, reference);
  const isEnough = (steps, grading) => {
    try {
      return distance(levels(each, { steps, grading }), reference) <= error;
    } catch (fault) {
      if (fault.name === "SolveError") return false;
      throw fault;
    }
  };
  const gradingFor = (steps) => GRADINGS.find((grading) => isEnough(steps, grading));
  return { error, steps: run.times.length - 1, gradingFor };
}

export function adaptive() {
  const header = ["problem", "error", "adaptive steps", "the best graded mesh needs over", "ratio", "its grading"];
  const row = table("Adaptive steps", header);
  for (const [name, each] of Object.entries(CASES)) {
    const { error, steps, gradingFor } = contest(each);
    let [tooFew, enough, best] = [0, Infinity];
    while (enough > RESOLUTION * tooFew) {
      const tried = enough < Infinity ? Math.floor((tooFew + enough) / 2) : 4 * (tooFew || steps);
      const grading = gradingFor(tried);
      if (grading) [enough, best] = [tried, grading];
      else tooFew = tried;
    }
    row(name, error.toExponential(1), steps, tooFew, (tooFew / steps).toFixed(1), best);
  }
}
