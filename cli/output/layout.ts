import type { Change, Predicted, WindowResult, WindowTotals } from "../../schemas/data/results.js";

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

export function ruleTotal({ ruleCount, rules }: WindowResult): number {
  return ruleCount ?? rules?.length ?? 0;
}

export function tallyChanges(changes: Iterable<Change>): Record<Change["change"], number> {
  const tally = { added: 0, changed: 0, removed: 0 };
  for (const { change } of changes) tally[change]++;
  return tally;
}
