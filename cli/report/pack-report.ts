import type { Clock } from "../../schemas/input.js";
import type { Listing, WindowResult } from "../../schemas/results.js";
import { counted, formatInteger, formatWindow } from "../output/format.js";
import { safeText } from "../output/safe-text.js";
import type { Fact, ItemsetRow, ReportData, ReportWindow, RuleRow } from "./report-data.js";

export interface ReportContent {
  readonly title: string;
  /** Those with an empty value are left out. */
  readonly facts: readonly Fact[];
  readonly warnings: readonly string[];
  readonly clock: Clock;
  readonly results: readonly WindowResult[];
}

/** Packs results for the page: at most `rows` itemsets and as many rules, shared fairly among the windows. */
export function packReport(content: ReportContent, rows: number): ReportData {
  const { results, clock } = content;
  const names = new Names();
  const itemsetCap = fairCap(
    results.map(({ itemsets }) => itemsets.length),
    rows,
  );
  const ruleCap = fairCap(
    results.map(({ rules }) => rules?.length ?? 0),
    rows,
  );
  const windows = results.map(
    (result): ReportWindow => ({
      name: result.window === null ? null : formatWindow(result.window, clock),
      baskets: result.baskets,
      minCount: result.minCount,
      bySize: result.bySize.map(Number),
      ruleTotal: result.rules?.length ?? null,
      method: `plan ${result.summary.plan}, miner ${result.summary.miner}`,
      notes: notesOn(result, itemsetCap, ruleCap).map(safeText),
      itemsets: first(
        result.itemsets,
        itemsetCap,
        (row): ItemsetRow => [row.count, names.pack(row.items, row.labels)],
      ),
      rules: first(
        result.rules ?? [],
        ruleCap,
        (rule): RuleRow => [
          rule.count,
          Number(rule.confidence.toPrecision(6)),
          Number(rule.lift.toPrecision(6)),
          names.pack(rule.antecedent, rule.antecedentLabels),
          names.pack(rule.consequent, rule.consequentLabels),
        ],
      ),
    }),
  );
  const cuts = [
    ...cutWarning(
      results.map(({ itemsets }) => itemsets.length),
      itemsetCap,
      "itemset",
    ),
    ...cutWarning(
      results.map(({ rules }) => rules?.length ?? 0),
      ruleCap,
      "rule",
    ),
  ];
  return {
    title: safeText(content.title),
    facts: content.facts
      .filter(([, value]) => value !== "")
      .map(([name, value]): Fact => [name, safeText(value)]),
    warnings: [...content.warnings.map(safeText), ...cuts],
    ids: names.ids,
    labels: names.labels,
    windows,
  };
}

class Names {
  readonly ids: string[] = [];
  readonly labels: string[] = [];
  private readonly indexById: Map<string, number> = new Map();

  pack(ids: readonly string[], labels: readonly string[]): number[] {
    return ids.map((id, i) => {
      let index = this.indexById.get(id);
      if (index === undefined) {
        index = this.ids.push(safeText(id)) - 1;
        this.labels.push(safeText(labels[i]));
        this.indexById.set(id, index);
      }
      return index;
    });
  }
}

function first<Row, Packed>(rows: Listing<Row>, cap: number, pack: (row: Row) => Packed): Packed[] {
  return Array.from({ length: Math.min(rows.length, cap) }, (_, index) => pack(rows.at(index) as Row));
}

/** The most rows that one window may keep: small windows stay whole, and the large ones share the rest. */
function fairCap(lengths: number[], rows: number): number {
  let room = rows;
  for (const [served, length] of lengths.toSorted((a, b) => a - b).entries()) {
    const share = Math.floor(room / (lengths.length - served));
    if (length > share) return share;
    room -= length;
  }
  return Infinity;
}

function cutWarning(lengths: number[], cap: number, noun: string): string[] {
  if (cap === Infinity) return [];
  const total = lengths.reduce((sum, length) => sum + length, 0);
  const kept = lengths.reduce((sum, length) => sum + Math.min(length, cap), 0);
  return [
    `The report holds the top ${formatInteger(kept)} of ${counted(total, noun)}: --rows all keeps every one.`,
  ];
}

function notesOn(result: WindowResult, itemsetCap: number, ruleCap: number): string[] {
  const notes: string[] = [];
  if (result.failure !== null) notes.push(`No results: ${result.failure}`);
  else if (result.itemsets.length === 0 && result.highestCount !== null) {
    notes.push(
      `Nothing was found at this threshold. The commonest item is in ${counted(result.highestCount, "basket")}.`,
    );
  }
  if (result.approximate) notes.push("Approximate: mined from a sample, so some itemsets may be missing.");
  if (result.window === null) return notes;
  if (result.itemsets.length > itemsetCap)
    notes.push(`This window keeps its top ${counted(itemsetCap, "itemset")}.`);
  if ((result.rules?.length ?? 0) > ruleCap)
    notes.push(`This window keeps its top ${counted(ruleCap, "rule")}.`);
  return notes;
}
