import { type OperatorFunction, pipe, takeWhile } from "rxjs";
import type { Itemset, Rule, WindowResult } from "../schemas/data/results.js";
import { endOfKey, type ResultRecord, type TotalsRecord, windowKey } from "../schemas/wire/records.js";
import { stateful } from "./rx/stateful.js";

/** Says that every record that the results hold for now has been given. */
export const CAUGHT_UP = "caught up";

/** A window was published that cannot be given out, as part of it, or of one before it, is missing. */
export class MissingResults extends Error {}

/** Rows by rank. They may come twice, and compaction may leave them out of order. */
class Ranked<T> {
  readonly rows: T[] = [];
  filled: number = 0;

  set(rank: number, row: T): void {
    if (this.rows[rank] === undefined) this.filled++;
    this.rows[rank] = row;
  }
}

class Parts {
  readonly itemsets: Ranked<Itemset> = new Ranked();
  readonly rules: Ranked<Rule> = new Ranked();
  /** Many itemsets hold the same few names, which would otherwise each be a string of their own. */
  private readonly names: Map<string, string> = new Map();

  add({ rank, itemset, rule }: ResultRecord): void {
    if (rule !== null) this.rules.set(rank, { ...rule });
    if (itemset === null) return;
    const { items, labels, count, support } = itemset;
    this.itemsets.set(rank, { items: this.shared(items), labels: this.shared(labels), count, support });
  }

  private shared(texts: readonly string[]): string[] {
    return texts.map((text) => this.names.get(text) ?? (this.names.set(text, text) && text));
  }
}

type Input = readonly ResultRecord[] | typeof CAUGHT_UP;

/**
 * Puts result records together into whole windows: each once, and in order, beginning after the one whose key
 * is `after`. It completes with the job's last window.
 */
export function assembleWindows(after: string): OperatorFunction<Input, WindowResult> {
  const assemble = stateful(() => {
    const parts = new Map<string, Parts>();
    // WINDOW and END records, by the key of the window that they follow.
    const following = new Map<string, ResultRecord>();
    let last = after;

    function add(record: ResultRecord): void {
      const key = windowKey(record.window);
      if (record.kind !== "END" && endOfKey(key) <= endOfKey(last)) return;
      if (record.kind === "END" || record.kind === "WINDOW") following.set(record.previous, record);
      else (parts.get(key) ?? parts.set(key, new Parts()).get(key))?.add(record);
    }

    function* takeWhole(): Generator<WindowResult | null> {
      for (let next = following.get(last); next !== undefined; next = following.get(last)) {
        if (next.totals === null) return yield null;
        const key = windowKey(next.window);
        const { itemsets, rules } = parts.get(key) ?? new Parts();
        if (itemsets.filled < next.totals.itemsets || rules.filled < (next.totals.rules ?? 0)) return;
        following.delete(last);
        parts.delete(key);
        last = key;
        yield resultOf(next, next.totals, itemsets.rows, rules.rows);
      }
    }

    return {
      next(input: Input): Iterable<WindowResult | null> {
        if (input !== CAUGHT_UP) input.forEach(add);
        else if (following.size > 0) throw new MissingResults();
        return takeWhole();
      },
    };
  });
  return pipe(
    assemble,
    takeWhile((result) => result !== null),
  );
}

function resultOf(
  { window }: ResultRecord,
  totals: TotalsRecord,
  itemsets: Itemset[],
  rules: Rule[],
): WindowResult {
  const { baskets, minCount, highestCount, failure } = totals;
  return {
    window: window && { start: window.start, end: window.end },
    baskets,
    minCount,
    highestCount,
    bySize: totals.bySize.map(BigInt),
    approximate: false,
    failure,
    summary: { ...totals.summary },
    itemsets,
    rules: totals.rules === null ? null : rules,
  };
}
