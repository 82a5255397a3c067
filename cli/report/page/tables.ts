import { counted, formatInteger, formatMeasure, formatPercent, formatPValue } from "../../output/format.js";
import type { ItemsetRow, RuleRow } from "../report-data.js";
import { button, card, select } from "./dom.js";
import { type Column, createSortableTable } from "./sortable-table.js";
import type { Page, Panel, View } from "./view.js";

const SIZES: Record<string, (size: number) => boolean> = {
  Groups: (size: number): boolean => size > 1,
  Pairs: (size: number): boolean => size === 2,
  "Three or more": (size: number): boolean => size > 2,
  "Single items": (size: number): boolean => size === 1,
  "All sizes": (): boolean => true,
};

const collator = new Intl.Collator("en", { numeric: true });

function namesColumn<Row>(page: Page, title: string, itemsOf: (row: Row) => readonly number[]): Column<Row> {
  const { ids, labels } = page.data;
  return {
    title,
    hint: "Sort by name",
    kind: "names",
    cell: (row: Row): Node[] =>
      itemsOf(row).map((item) =>
        button(labels[item], () => page.searchFor([item]), { class: "chip", title: ids[item] }),
      ),
    compare(a: Row, b: Row): number {
      const [left, right] = [itemsOf(a), itemsOf(b)];
      const at = left.findIndex((item, i) => item !== right[i]);
      if (at < 0 || at === right.length) return left.length - right.length;
      return collator.compare(labels[left[at]], labels[right[at]]);
    },
  };
}

function numberColumn<Row>(
  title: string,
  hint: string,
  numberOf: (row: Row) => number,
  format: (value: number) => string,
): Column<Row> {
  return {
    title,
    hint,
    kind: "number",
    cell: (row: Row): string[] => [format(numberOf(row))],
    compare: (a: Row, b: Row): number => numberOf(a) - numberOf(b),
  };
}

function countColumns<Row extends ItemsetRow | RuleRow>(current: () => View): Column<Row>[] {
  function asSupport(count: number): string {
    const { baskets, minCount } = current().window;
    return formatPercent(count / baskets, minCount / baskets);
  }
  return [
    numberColumn("Count", "Baskets that hold all of these items", (row) => row[0], formatInteger),
    numberColumn("Support", "The count as a share of all baskets", (row) => row[0], asSupport),
  ];
}

function tally(shown: number, all: number, noun: string): string {
  return `${shown === all ? "" : `${formatInteger(shown)} of `}${counted(all, noun)}.`;
}

export function createItemsetTable(page: Page): Panel {
  let view: View;
  const table = createSortableTable<ItemsetRow>([
    namesColumn(page, "Items", ([, items]) => items),
    numberColumn("Size", "Items in the set", ([, items]) => items.length, formatInteger),
    ...countColumns(() => view),
  ]);
  const sizes = select("Sizes", Object.keys(SIZES), () => show(view));
  if (page.data.windows.every(({ bySize }) => bySize.length < 2)) sizes.value = "All sizes";
  const { node, say } = card("itemsets", "Itemsets", [sizes], table.node);

  function show(next: View): void {
    view = next;
    const fits = SIZES[sizes.value];
    const rows = view.itemsets.filter(([, items]) => fits(items.length));
    const others = view.itemsets.length - rows.length;
    const more = others === 0 ? "" : ` “All sizes” adds ${formatInteger(others)}.`;
    say(tally(rows.length, view.window.itemsets.length, "itemset") + more, rows.length === 0);
    table.show(rows);
  }

  return { node, show };
}

export function createRuleTable(page: Page): Panel {
  let view: View;
  const table = createSortableTable<RuleRow>([
    namesColumn(page, "Baskets with", (rule) => rule[3]),
    namesColumn(page, "also have", (rule) => rule[4]),
    ...countColumns(() => view),
    numberColumn(
      "Confidence",
      "How often the left side brings the right",
      (rule) => rule[1],
      (share) => formatPercent(share, 1),
    ),
    numberColumn("Lift", "How many times more often than by chance", (rule) => rule[2], formatMeasure),
    ...(page.data.windows.some(({ rules }) => rules[0]?.[5] !== undefined)
      ? [
          numberColumn<RuleRow>(
            "p-value",
            "The chance of so many by luck alone, uncorrected",
            (rule) => rule[5] ?? 1,
            formatPValue,
          ),
        ]
      : []),
  ]);
  const { node, say } = card("rules", "Rules", [], table.node);
  return {
    node,
    show(next: View): void {
      view = next;
      say(tally(view.rules.length, view.window.rules.length, "rule"), view.rules.length === 0);
      table.show(view.rules);
    },
  };
}
