import type { Predict, Show } from "../../operators/query/predictor.js";
import type { Change, TrackedWindow } from "../../schemas/data/results.js";
import type { ItemEntry, WindowEntry } from "../../schemas/data/served.js";
import { predictionLine } from "../../schemas/lines/json-lines.js";

/** A window that the server holds. What only some requests need is worked out by the first of them. */
export class ShownWindow {
  readonly entry: WindowEntry;
  /** How many itemsets and rules it keeps in memory. */
  readonly rows: number;
  private knownPredict: Predict<string> | undefined;
  private knownChanges: Change[] | undefined;
  private knownItems: Map<string, ItemEntry> | undefined;

  constructor(
    readonly result: TrackedWindow,
    private readonly predictor: (show: Show<string>) => Predict<string>,
  ) {
    const { window, baskets, itemsets, rules, final = true, failure } = result;
    this.entry = { window, baskets, itemsets: itemsets.length, final, ...(failure !== null && { failure }) };
    this.rows = itemsets.length + (rules?.length ?? 0);
  }

  /** Gives each prediction as JSON. */
  get predict(): Predict<string> {
    const { result } = this;
    this.knownPredict ??= this.predictor((prediction) => predictionLine(prediction, result, null));
    return this.knownPredict;
  }

  /** The largest moves first. */
  get changes(): readonly Change[] {
    this.knownChanges ??= this.result.changes().sort((a, b) => moveOf(b) - moveOf(a));
    return this.knownChanges;
  }

  /** Every item of an itemset, by its id. */
  get items(): ReadonlyMap<string, ItemEntry> {
    if (this.knownItems !== undefined) return this.knownItems;
    const known = new Map<string, ItemEntry>();
    for (const { items, labels, count } of this.result.itemsets)
      for (const [at, item] of items.entries())
        if (items.length === 1 || !known.has(item))
          known.set(item, { item, label: labels[at], count: items.length === 1 ? count : null });
    this.knownItems = known;
    return known;
  }
}

function moveOf({ change, count, previousCount }: Change): number {
  return change === "removed" ? count : Math.abs(count - (previousCount ?? 0));
}
