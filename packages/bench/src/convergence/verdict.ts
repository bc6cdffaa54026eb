export type Verdict = "confirmed" | "exceeded" | "refuted" | "inconclusive";

/** Errors over a refinement, with the model error ≈ C·n^(−order). For a size h or a noise level δ, n is 1/h or 1/δ. */
export interface Ladder {
  readonly n: readonly number[];
  readonly error: readonly number[];
}

export interface LadderRow {
  readonly n: number;
  readonly error: number;
  /** The local order from the previous row to this one. */
  readonly order: number | null;
}

export interface JudgeOptions {
  /** The claimed order. Without it the judge says at which order the ladder settles, if it does. */
  readonly expected?: number;
  /** In the order; the default is 0.1. */
  readonly tolerance?: number;
  /** The size of the solution, which places round-off. */
  readonly scale?: number;
}

export interface Judgement {
  readonly verdict: Verdict;
  readonly expected: number | null;
  readonly observed: number | null;
  readonly reason: string;
  /** From coarse to fine. */
  readonly rows: readonly LadderRow[];
  /** The first and last row that the verdict rests on. */
  readonly range: readonly [number, number] | null;
  /** For noisy errors, the confidence interval of the slope. */
  readonly interval?: readonly [number, number];
}
