import type { Itemset, Rule, WindowResult } from "../../schemas/data/results.js";
import { endOfKey, type ResultRecord, type TotalsRecord, windowKey } from "../../schemas/wire/records.js";

/** Rows by rank. They may come twice, and compaction may leave them out of order. */
class Ranked<T> {
  readonly rows: T[] = [];
  filled: number = 0;

  set(rank: number, row: T): void {
    if (this.rows[rank] === undefined) this.filled++;
    this.rows[rank] = row;
  }
}

interface Parts {
  readonly itemsets: Ranked<Itemset>;
  readonly rules: Ranked<Rule>;
  /** Many itemsets hold the same few names, which would otherwise each be a string of their own. */
  readonly names: Map<string, string>;
}

/** Puts the records of a results topic together into whole windows: each once, and in order. */
export class WindowAssembler {
  private readonly parts: Map<string, Parts> = new Map();
  /** WINDOW and END records, by the key of the window that they follow. */
  private readonly following: Map<string, ResultRecord> = new Map();

  /** `last` is the key of the window after which to begin, or empty. */
  constructor(private last: string) {}

  get hasEnded(): boolean {
    return this.following.get(this.last)?.kind === "END";
  }

  /** Whether a window has closed that cannot be given out, as some of it or one before it is missing. */
  get isMissingRecords(): boolean {
    return this.following.size > 0 && !this.hasEnded;
  }

  /** Returns the windows that the record makes whole. */
  add(record: ResultRecord): WindowResult[] {
    const { kind, window, rank, itemset, rule } = record;
    const key = windowKey(window);
    if (kind !== "END" && endOfKey(key) <= endOfKey(this.last)) return [];
    if (kind === "END" || kind === "WINDOW") this.following.set(record.previous, record);
    if (itemset !== null) {
      const { itemsets, names } = this.partsOf(key);
      const { count, support } = itemset;
      itemsets.set(rank, {
        items: shared(itemset.items, names),
        labels: shared(itemset.labels, names),
        count,
        support,
      });
    }
    if (rule !== null) this.partsOf(key).rules.set(rank, { ...rule });
    return this.following.size === 0 ? [] : [...this.takeWhole()];
  }

  private *takeWhole(): Generator<WindowResult> {
    for (let next = this.following.get(this.last); next?.totals; next = this.following.get(this.last)) {
      const key = windowKey(next.window);
      const { itemsets, rules } = this.partsOf(key);
      if (itemsets.filled < next.totals.itemsets || rules.filled < (next.totals.rules ?? 0)) return;
      this.following.delete(this.last);
      this.parts.delete(key);
      this.last = key;
      yield resultOf(next, next.totals, itemsets.rows, rules.rows);
    }
  }

  private partsOf(key: string): Parts {
    let parts = this.parts.get(key);
    if (parts === undefined) {
      parts = { itemsets: new Ranked(), rules: new Ranked(), names: new Map() };
      this.parts.set(key, parts);
    }
    return parts;
  }
}

function shared(texts: readonly string[], names: Map<string, string>): string[] {
  return texts.map((text) => names.get(text) ?? (names.set(text, text) && text));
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
