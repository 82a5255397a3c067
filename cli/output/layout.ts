import type { Change, Prediction, Window, WindowResult, WindowTotals } from "../../schemas/results.js";

export const OUTPUTS = ["table", "jsonl", "csv", "count"] as const;
export type Output = (typeof OUTPUTS)[number];

export interface Predicted {
  readonly window: Window | null;
  /** Null for a single query; the basket's id when predicting for every basket of a file. */
  readonly basket: string | null;
  readonly given: readonly string[];
  readonly predictions: readonly Prediction[];
  /** True when the rules came from the `sample` plan. */
  readonly approximate?: boolean;
}

/** One output format: the lines for each kind of result. It remembers what it has begun, such as a header. */
export interface Layout {
  itemsets(result: WindowResult): Iterable<string>;
  rules(result: WindowResult): Iterable<string>;
  changes(totals: WindowTotals, changes: Iterable<Change>): Iterable<string>;
  predictions(predicted: Predicted): Iterable<string>;
}

export function itemsetTotal({ bySize }: Pick<WindowTotals, "bySize">): bigint {
  return bySize.reduce((sum, amount) => sum + amount, 0n);
}

export function tallyChanges(changes: Iterable<Change>): Record<Change["change"], number> {
  const tally = { added: 0, changed: 0, removed: 0 };
  for (const { change } of changes) tally[change]++;
  return tally;
}
