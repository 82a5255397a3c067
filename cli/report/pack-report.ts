import type { Itemset, Rule, WindowResult } from "../../schemas/data/results.js";
import { safeText } from "../../schemas/data/safe-text.js";
import type { Timing } from "../../schemas/data/time.js";
import { counted, formatInteger, formatWindow, formatWindowTick } from "../output/format.js";
import type { Fact, ItemsetRow, ReportData, ReportWindow, RuleRow } from "./report-data.js";
import { trimResults } from "./trim-results.js";

export interface ReportContent extends Timing {
  readonly title: string;
  /** Those with an empty value are left out. */
  readonly facts: readonly Fact[];
  readonly warnings: readonly string[];
  readonly results: readonly WindowResult[];
}

/** Packs results for the page. If there are more than `rows` itemsets or rules, a warning is added. */
export function packReport(
  { title, facts, warnings, results, ...timing }: ReportContent,
  rows: number,
): ReportData {
  const packer = new RowPacker();
  const kept = trimResults(results, rows);
  const windows = results.map(
    (result, index): ReportWindow => ({
      name: result.window && formatWindow(result.window, timing),
      tick: result.window === null ? "" : formatWindowTick(result.window, timing),
      baskets: result.baskets,
      minCount: result.minCount,
      bySize: result.bySize.map(Number),
      ruleTotal: result.rules?.length ?? null,
      method: `plan ${result.summary.plan}, miner ${result.summary.miner}`,
      notes: [
        ...notesOn(result),
        ...(results.length > 1 ? cuts("This window", [result], [kept[index]]) : []),
      ],
      itemsets: Array.from(kept[index].itemsets, (itemset) => packer.itemset(itemset)),
      rules: Array.from(kept[index].rules ?? [], (rule) => packer.rule(rule)),
    }),
  );
  return {
    title: safeText(title),
    facts: facts.filter(([, value]) => value !== "").map(([name, value]): Fact => [name, safeText(value)]),
    warnings: [...warnings.map(safeText), ...cuts("The report", results, kept)],
    ids: packer.ids,
    labels: packer.labels,
    windows,
  };
}

class RowPacker {
  readonly ids: string[] = [];
  readonly labels: string[] = [];
  private readonly indexById: Map<string, number> = new Map();

  itemset({ count, items, labels }: Itemset): ItemsetRow {
    return [count, this.indexes(items, labels)];
  }

  rule(rule: Rule): RuleRow {
    return [
      rule.count,
      Number(rule.confidence.toPrecision(6)),
      Number(rule.lift.toPrecision(6)),
      this.indexes(rule.antecedent, rule.antecedentLabels),
      this.indexes(rule.consequent, rule.consequentLabels),
      ...(rule.pValue === undefined ? ([] as const) : ([Number(rule.pValue.toPrecision(3))] as const)),
    ];
  }

  private indexes(ids: readonly string[], labels: readonly string[]): number[] {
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

function cuts(holder: string, all: readonly WindowResult[], kept: readonly WindowResult[]): string[] {
  const parts = (["itemsets", "rules"] as const).flatMap((kind) => {
    const [total, shown] = [all, kept].map((results) =>
      results.reduce((sum, each) => sum + (each[kind]?.length ?? 0), 0),
    );
    const which = kind === "rules" ? "shortest" : "commonest";
    return shown < total ? [`the ${formatInteger(shown)} ${which} of ${formatInteger(total)} ${kind}`] : [];
  });
  return parts.length === 0 ? [] : [`${holder} holds ${parts.join(", and ")}: --rows keeps more.`];
}

function notesOn({ failure, itemsets, highestCount, approximate, ruleTest }: WindowResult): string[] {
  if (failure !== null) return [`No results: ${safeText(failure)}`];
  const notes = approximate ? ["Approximate: mined from a sample, so some itemsets may be missing."] : [];
  if (ruleTest !== undefined)
    notes.push(`Of ${counted(ruleTest.tested, "rule")} tested, ${formatInteger(ruleTest.passed)} passed.`);
  if (itemsets.length === 0 && highestCount !== null) {
    notes.push(`Nothing was found. The commonest item is in ${counted(highestCount, "basket")}.`);
  }
  return notes;
}
