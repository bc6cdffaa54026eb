import { type JudgeOptions, judge } from "subdiff/bench";

/** Doubles the level until the judge decides on at least five, and says what it saw. */
export function climb(errorAt: (n: number) => number, first: number, last: number, options: JudgeOptions) {
  const [n, error]: number[][] = [[], []];
  for (let level = first; ; level *= 2) {
    n.push(level);
    error.push(errorAt(level));
    if (n.length < 5 && 2 * level <= last) continue;
    const { verdict, pattern, rows } = judge({ n, error }, { scale: 1, ...options });
    if (verdict === "confirmed" || 2 * level > last) {
      const orders = rows.slice(1).map(({ order }) => order?.toFixed(2));
      return {
        verdict,
        pattern,
        error: error[n.length - 1],
        seen: `expected ${options.expected}, saw ${orders.join(" ")}`,
      };
    }
  }
}
