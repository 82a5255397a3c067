import type { Change, Itemset, Rule } from "../../schemas/data/results.js";
import { counted, formatInteger, formatMeasure, formatPercent, formatPValue } from "../output/format.js";
import { createChart } from "../report/page/chart.js";
import { card, element, select } from "../report/page/dom.js";
import { drawBars } from "./bars.js";
import { get } from "./client.js";
import { chips, fill, type Page, type Panel, type Row, table } from "./parts.js";

const TOP_ROWS = 12;
const MOVE_ROWS = 6;
const CHANGES_LOOKED_AT = 2000;

export function createTimeline(page: Page): Panel {
  const chart = createChart(
    "The number of itemsets in each window. The list of windows above moves through them.",
  );
  const { node, say } = card("timeline", "Timeline", [], chart.node);
  return {
    node,
    async show(view) {
      node.hidden = view.windows.length < 2;
      say(
        `Itemsets in each of the last ${counted(view.windows.length, "window")}. Choose a bar to open its window.`,
      );
      if (!node.hidden)
        drawBars(
          chart,
          page,
          view,
          ({ itemsets }) => itemsets,
          ({ itemsets, baskets, failure }) =>
            failure === undefined
              ? `${counted(itemsets, "itemset")} in ${counted(baskets, "basket")}`
              : "It failed.",
        );
    },
  };
}

export function createItemsets(page: Page): Panel {
  const body = element("div", { class: "scroll" });
  const size = select("Size", ["Groups", "All sizes"], page.refresh);
  const { node, say } = card("itemsets", "Top itemsets", [size], body);
  return {
    node,
    async show({ shown, at }) {
      const ask = async (least: number): Promise<Itemset[]> =>
        shown === null ? [] : get("itemsets", { ...at, "min-size": least, limit: TOP_ROWS });
      const groups = size.value === "Groups" ? await ask(2) : [];
      const itemsets = groups.length > 0 ? groups : await ask(1);
      const instead =
        size.value === "Groups" && groups.length === 0
          ? "No group is frequent, so these are single items."
          : "By count.";
      say(itemsets.length === 0 ? "None in this window." : instead, itemsets.length === 0);
      const rows = itemsets.map(
        ({ items, labels, count, support }): Row => [
          chips(page, items, labels),
          formatInteger(count),
          formatPercent(support),
        ],
      );
      fill(body, table(["Items", "Count", "Support"], rows));
    },
  };
}

export function createRules(page: Page): Panel {
  const body = element("div", { class: "scroll" });
  const { node, say } = card("rules", "Top rules", [], body);
  const rowOf = (rule: Rule): Row => [
    [
      ...chips(page, rule.antecedent, rule.antecedentLabels),
      "→ ",
      ...chips(page, rule.consequent, rule.consequentLabels),
    ],
    formatPercent(rule.confidence),
    formatMeasure(rule.lift),
    ...(rule.pValue === undefined ? [] : [formatPValue(rule.pValue)]),
  ];
  return {
    node,
    async show({ about, shown, at }) {
      const rules =
        shown === null || !about.hasRules ? [] : await get<Rule[]>("rules", { ...at, limit: TOP_ROWS });
      const none = about.hasRules
        ? "None in this window."
        : "This job finds no rules: run another with --min-confidence.";
      say(
        rules.length === 0 ? none : "Baskets with the left side mostly have the right.",
        rules.length === 0,
      );
      const tested = rules[0]?.pValue === undefined ? [] : ["p-value"];
      fill(body, table(["Rule", "Confidence", "Lift", ...tested], rules.map(rowOf)));
    },
  };
}

export function createMoves(page: Page): Panel {
  const body = element("div", { class: "moves" });
  const { node, say } = card("moves", "What moved", [], body);
  const KINDS: [string, string, (change: Change) => string | false][] = [
    ["Entered", "Count", ({ change, count }) => change === "added" && formatInteger(count)],
    [
      "Rose",
      "By",
      ({ change, count, previousCount }) =>
        change === "changed" &&
        count > Number(previousCount) &&
        `+${formatInteger(count - Number(previousCount))}`,
    ],
    ["Left", "Had", ({ change, count }) => change === "removed" && formatInteger(count)],
  ];
  return {
    node,
    async show({ shown, at }) {
      node.hidden = shown === null || shown.window === null;
      const changes = node.hidden ? [] : await get<Change[]>("changes", { ...at, limit: CHANGES_LOOKED_AT });
      const groupsFirst = [...changes].sort(
        (a, b) => Number(a.items.length === 1) - Number(b.items.length === 1),
      );
      say(
        changes.length === 0
          ? "Nothing since the window before."
          : "The largest moves since the window before, groups first.",
        changes.length === 0,
      );
      const tables = KINDS.map(([title, unit, amountOf]) => {
        const rows = groupsFirst
          .filter(amountOf)
          .slice(0, MOVE_ROWS)
          .map((change): Row => [chips(page, change.items, change.labels), String(amountOf(change))]);
        return table([title, unit], rows.length > 0 ? rows : [[["None"], ""]]);
      });
      fill(body, ...tables);
    },
  };
}
