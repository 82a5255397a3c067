import type { Writable } from "node:stream";
import type { Change, Itemset, Predicted, WindowResult, WindowTotals } from "../../schemas/data/results.js";
import { safeText } from "../../schemas/data/safe-text.js";
import type { Timing } from "../../schemas/data/time.js";
import { counted, formatInteger, formatNames, formatWindow } from "./format.js";
import { highlightItemsets, highlightRules, sectionOf } from "./highlights.js";
import { itemsetTotal, type Layout, tallyChanges } from "./layout.js";
import { tableLines } from "./table.js";
import { CHANGE_COLUMNS, itemsetColumns, PREDICTION_COLUMNS, ruleColumns } from "./table-columns.js";
import { terminalOf } from "./terminal.js";
import { wrap } from "./text-width.js";

const SECTION_TITLES = ["Pairs", "Larger groups", "Single items"];

/** Tables for people: a heading for each window, at most `rows` rows, and a word on the rest. */
export function createTableLayout(rows: number, timing: Timing, stream: Writable): Layout {
  const terminal = terminalOf(stream);
  let isFirst = true;

  function* heading(
    about: Pick<Predicted, "window" | "approximate"> & Pick<WindowTotals, "final">,
    summary: string,
  ): Iterable<string> {
    if (!isFirst) yield "";
    isFirst = false;
    const parts = about.window === null ? [summary] : [formatWindow(about.window, timing), summary];
    if (about.approximate) parts.push("approximate: mined from a sample");
    if (about.final !== undefined) parts.push(about.final ? "final" : "so far, not final");
    yield* wrap(parts.join(" · "), terminal.width).map(terminal.bold);
  }

  function* footer(total: number, noun: string, detail: string = ""): Iterable<string> {
    if (total <= rows) return;
    const note = `${counted(total - rows, `more ${noun}`)} not shown${detail}: use --rows N or --rows all.`;
    yield "";
    yield* wrap(note, terminal.width).map(terminal.dim);
  }

  return {
    *itemsets(result: WindowResult): Iterable<string> {
      if (result.failure !== null) return;
      yield* heading(result, describe(result, counted(itemsetTotal(result), "itemset")));
      const { itemsets } = result;
      const totals = sectionTotals(result);
      const highlights = itemsets.length > rows ? highlightItemsets(itemsets, totals, rows) : null;
      for (const [section, title] of SECTION_TITLES.entries()) {
        const shown = highlights?.[section].length ?? totals[section];
        if (shown === 0) continue;
        const part = shown < totals[section] ? `${formatInteger(shown)} of ` : "";
        const columns = itemsetColumns(result, `${title} (${part}${formatInteger(totals[section])})`);
        yield "";
        yield* tableLines(columns, highlights?.[section] ?? inSection(itemsets, section), terminal);
      }
      yield* footer(itemsets.length, "itemset");
    },

    *rules(result: WindowResult): Iterable<string> {
      if (result.failure !== null) return;
      const rules = result.rules ?? [];
      yield* heading(result, describe(result, counted(rules.length, "rule")));
      if (rules.length === 0) return;
      const { shown, passedOver } =
        rules.length > rows ? highlightRules(rules, rows) : { shown: rules, passedOver: 0 };
      yield "";
      yield* tableLines(ruleColumns(result), shown, terminal);
      const detail = passedOver === 0 ? "" : `, with ${counted(passedOver, "variation")} on those above`;
      yield* footer(rules.length, "rule", detail);
    },

    *changes(totals: WindowTotals, changes: Iterable<Change>): Iterable<string> {
      if (totals.failure !== null) return;
      const ranked = [...changes].sort(groupsThenBiggestMoves);
      const tally = Object.entries(tallyChanges(ranked)).map(([kind, n]) => `${formatInteger(n)} ${kind}`);
      yield* heading(totals, describe(totals, tally.join(", ")));
      if (ranked.length === 0) return;
      yield "";
      yield* tableLines(CHANGE_COLUMNS, ranked.slice(0, rows), terminal);
      yield* footer(ranked.length, "change");
    },

    *predictions(predicted: Predicted): Iterable<string> {
      const { basket, given, predictions } = predicted;
      const subject = basket === null ? "" : `Basket ${safeText(basket)} · `;
      const company = given.length === 0 ? "an empty basket" : formatNames(given);
      yield* heading(
        predicted,
        `${subject}${counted(predictions.length, "item")} expected beside ${company}`,
      );
      yield* tableLines(PREDICTION_COLUMNS, predictions.slice(0, rows), terminal);
      yield* footer(predictions.length, "item");
    },
  };
}

function describe({ baskets, minCount }: WindowTotals, found: string): string {
  return `${found} in ${counted(baskets, "basket")} · count ${formatInteger(minCount)} or more`;
}

function sectionTotals({ bySize }: WindowTotals): number[] {
  return [bySize[1] ?? 0n, itemsetTotal({ bySize: bySize.slice(2) }), bySize[0] ?? 0n].map(Number);
}

function* inSection(itemsets: Iterable<Itemset>, section: number): Iterable<Itemset> {
  for (const itemset of itemsets) if (sectionOf(itemset) === section) yield itemset;
}

function groupsThenBiggestMoves(a: Change, b: Change): number {
  return Number(a.items.length === 1) - Number(b.items.length === 1) || moveOf(b) - moveOf(a);
}

function moveOf({ change, count, previousCount }: Change): number {
  return Math.abs((change === "removed" ? 0 : count) - (previousCount ?? 0));
}
