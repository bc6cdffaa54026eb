import { axpy, dot, norm2, normMax, type Random, scaleVector } from "subdiff/core";
import { balancingPrinciple, type PenalisedMinimiser } from "subdiff/inverse";
import type { Figure } from "../../verify/figure.ts";
import { linspace } from "../support.ts";
import { type Example, SIZE } from "./examples.ts";

/** ξᵢ = √2·sin(i²), which has rms 1 and needs no generator. */
export const fixedNoise = (size: number = SIZE): Float64Array =>
  Float64Array.from({ length: size }, (_, i) => Math.SQRT2 * Math.sin((i + 1) ** 2));

/** Gaussian values with the rms 0.924 of the one draw behind Tables 1 to 3. */
export function tableNoise(random: Random): Float64Array {
  const noise = Float64Array.from({ length: SIZE }, () => random.normal());
  return scaleVector((0.924 * Math.sqrt(SIZE)) / norm2(noise), noise);
}

/** y + level·max|y|·noise. */
export function noisyData({ exactData }: Example, level: number, noise: Float64Array): Float64Array {
  return axpy(level * normMax(exactData), noise, exactData.slice());
}

/** The minimiser in the paper's scaling of φ, ψ and η. */
export function scaledMinimiser(example: Example, data: Float64Array): PenalisedMinimiser {
  const { misfitScale, penaltyScale } = example;
  const minimise = example.minimiser(data);
  return (weight) => {
    const { solution, misfit, penalty } = minimise((weight * penaltyScale) / misfitScale);
    return { solution, misfit: misfitScale * misfit, penalty: penaltyScale * penalty };
  };
}

function misfitOf({ misfit, misfitScale }: Example, residual: Float64Array): number {
  return misfitScale * (misfit === "l2" ? dot(residual, residual) / 2 : dot(residual, residual.map(Math.sign)));
}

const asNorm = ({ misfit }: Example, value: number): number => (misfit === "l2" ? Math.sqrt(2 * value) : value);

/** δ_t, the norm of the noise in the data. */
export function noiseNorm(example: Example, data: Float64Array): number {
  return asNorm(example, misfitOf(example, axpy(-1, example.exactData, data.slice())));
}

export function relativeError({ truth }: Example, solution: Float64Array): number {
  return norm2(axpy(-1, truth, solution.slice())) / norm2(truth);
}

export interface Run {
  /** δ_t, and its estimate δ_b. */
  readonly noise: number;
  readonly estimate: number;
  readonly gamma: number;
  readonly weight: number;
  readonly error: number;
  readonly solution: Float64Array;
  /** φ at each step of the first stage. */
  readonly firstMisfits: readonly number[];
}

/** The two-step rule on one set of data. */
export function balance(example: Example, data: Float64Array, tolerance?: number): Run {
  const { gamma, weight, fit, firstStage } = balancingPrinciple(scaledMinimiser(example, data), {
    gamma: example.gamma,
    misfit: example.misfit,
    misfitOfZero: misfitOf(example, data),
    tolerance,
  });
  return {
    noise: noiseNorm(example, data),
    estimate: asNorm(example, fit.misfit),
    gamma,
    weight,
    error: relativeError(example, fit.solution),
    solution: fit.solution,
    firstMisfits: firstStage.history.map(({ misfit }) => misfit),
  };
}

export function reconstructionFigure(title: string, { truth }: Example, { solution }: Run): Figure {
  const x = linspace(1, SIZE, SIZE);
  const series = [
    { label: "true", x, y: [...truth], style: "truth" as const },
    { label: "balancing principle", x, y: [...solution] },
  ];
  return { kind: "curves", title, xLabel: "cell", yLabel: "x", series };
}
