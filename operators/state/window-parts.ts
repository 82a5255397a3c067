import { measuresOf } from "../../mining/rules/measures.js";
import type { Itemset, Rule, Window, WindowResult } from "../../schemas/data/results.js";
import type { TotalsRecord } from "../../schemas/wire/records.js";
import type { Edit, NewRow, PublishedRecord, UpdateRecord } from "../../schemas/wire/updates.js";

/** Pieces by their number. They may come twice, and compaction may leave them out of order. */
class Numbered<T> {
  readonly all: T[] = [];
  filled: number = 0;

  set(number: number, piece: T): void {
    if (this.all[number] === undefined) this.filled++;
    this.all[number] = piece;
  }
}

interface CountedRow {
  readonly names: NewRow;
  readonly counts: readonly number[];
}

/** A window's lists, as the edits of the next one need them. */
export type EditedLists = Readonly<Record<"itemsets" | "rules", readonly CountedRow[]>>;

export interface Assembled {
  readonly result: WindowResult;
  /** Null for a window that came as a record a row. */
  readonly lists: EditedLists | null;
}

/** The records that have come of one window, in whichever form it was published. */
export class WindowParts {
  private readonly itemsets: Numbered<Itemset> = new Numbered();
  private readonly rules: Numbered<Rule> = new Numbered();
  private readonly updates = { WHOLE: new Numbered<UpdateRecord>(), CHANGES: new Numbered<UpdateRecord>() };
  /** Many itemsets hold the same few names, which would otherwise each be a string of their own. */
  private readonly names: Map<string, string> = new Map();

  add(record: PublishedRecord): void {
    if ("parts" in record) {
      if (record.kind === "WHOLE" || record.kind === "CHANGES")
        this.updates[record.kind].set(record.part, record);
      return;
    }
    const { rank, itemset, rule } = record;
    if (rule !== null) this.rules.set(rank, { ...rule });
    if (itemset === null) return;
    const { items, labels, count, support } = itemset;
    this.itemsets.set(rank, { items: this.shared(items), labels: this.shared(labels), count, support });
  }

  /** The window that `closing` closes, or null while some of it is missing. */
  assemble(closing: PublishedRecord, before: EditedLists | null): Assembled | null {
    const [{ window }, totals] = [closing, closing.totals as TotalsRecord];
    if (!("parts" in closing)) {
      const { itemsets, rules } = this;
      if (itemsets.filled < totals.itemsets || rules.filled < (totals.rules ?? 0)) return null;
      return { result: resultOf(window, totals, itemsets.all, rules.all), lists: null };
    }
    const forms = before === null ? [this.updates.WHOLE] : Object.values(this.updates);
    const parts = forms.find(({ all, filled }) => filled === all[0]?.parts)?.all;
    if (parts === undefined) return null;
    const [itemsets, rules] = (["itemsets", "rules"] as const).map((list) =>
      this.edited(
        before?.[list] ?? [],
        parts.flatMap((part) => part[list]),
      ),
    );
    const rows = [itemsets.map(itemsetIn(totals)), rules.map(ruleIn(totals))] as const;
    return { result: resultOf(window, totals, ...rows), lists: { itemsets, rules } };
  }

  private edited(before: readonly CountedRow[], edits: readonly Edit[]): CountedRow[] {
    const rows: CountedRow[] = [];
    for (const { from, length, counts, row } of edits) {
      const each = counts.length / length;
      for (let n = 0; n < length; n++) {
        const names = row === null ? before[from + n].names : this.namesOf(row);
        rows.push(each === 0 ? before[from + n] : { names, counts: counts.slice(n * each, (n + 1) * each) });
      }
    }
    return rows;
  }

  private namesOf({ items, labels, antecedent }: NewRow): NewRow {
    return {
      items: this.shared(items),
      labels: this.shared(labels.length === 0 ? items : labels),
      antecedent,
    };
  }

  private shared(texts: readonly string[]): string[] {
    return texts.map((text) => this.names.get(text) ?? (this.names.set(text, text) && text));
  }
}

// The names are copied, so that what a subscriber does to one window cannot reach the next.

function itemsetIn({ baskets }: TotalsRecord): (row: CountedRow) => Itemset {
  return ({ names, counts: [count] }) => ({
    items: [...names.items],
    labels: [...names.labels],
    count,
    support: count / baskets,
  });
}

function ruleIn({ baskets }: TotalsRecord): (row: CountedRow) => Rule {
  return ({ names: { items, labels, antecedent }, counts: [count, left, right] }) => ({
    antecedent: items.slice(0, antecedent),
    consequent: items.slice(antecedent),
    antecedentLabels: labels.slice(0, antecedent),
    consequentLabels: labels.slice(antecedent),
    count,
    ...measuresOf(count, left, right, baskets),
  });
}

function resultOf(
  window: Window | null,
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
