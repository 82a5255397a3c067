import type { Itemset, Prediction } from "../../schemas/data/results.js";
import { safeText } from "../../schemas/data/safe-text.js";
import type { CountInWindow, WindowEntry } from "../../schemas/data/served.js";
import { counted, formatInteger, formatMeasure, formatPercent } from "../output/format.js";
import { createChart } from "../report/page/chart.js";
import { button, card, element } from "../report/page/dom.js";
import { drawBars } from "./bars.js";
import { get } from "./client.js";
import { createFinder } from "./finder.js";
import { chips, fill, keyOf, type Named, type Page, type Panel, type Row, table } from "./parts.js";

const ROWS = 8;

export function createItemPanel(page: Page): Panel & { open(named: Named): void } {
  let chosen: Named | null = null;
  const chart = createChart("The item's count in each window");
  const partners = element("div", { class: "scroll" });
  const body = element("div", {}, createFinder("Search for a name", page.showItem), chart.node, partners);
  const { node, say } = card("item", "One item", [], body);
  return {
    node,
    open(named) {
      chosen = named;
      node.scrollIntoView({ block: "nearest" });
    },
    async show(view) {
      chart.node.hidden = chosen === null || view.windows.length < 2;
      if (chosen === null) return say("Its partners, and its count over time.");
      const { item, label } = chosen;
      const history = await get<CountInWindow[]>("history", { item });
      const counts = new Map(history.map(({ window, count }) => [keyOf(window), count]));
      const countIn = ({ window }: WindowEntry): number | null => counts.get(keyOf(window)) ?? null;
      const describe = (entry: WindowEntry): string =>
        countIn(entry) === null
          ? "Not listed by itself"
          : `In ${counted(countIn(entry) as number, "basket")}`;
      const groups =
        view.shown === null
          ? []
          : await get<Itemset[]>("itemsets", { ...view.at, item, "min-size": 2, limit: ROWS });
      say(
        `${safeText(label)}${view.shown === null ? "" : `: ${describe(view.shown).toLowerCase()} in this window`}.`,
      );
      if (!chart.node.hidden) drawBars(chart, page, view, countIn, describe);
      const rows = groups.map(
        ({ items, labels, count }): Row => [
          chips(page, items, labels).filter((_, at) => items[at] !== item),
          formatInteger(count),
        ],
      );
      fill(
        partners,
        table(["Partners", "Together"], rows.length > 0 ? rows : [[["None in this window"], ""]]),
      );
    },
  };
}

export function createBasketPanel(page: Page): Panel {
  const basket = new Map<string, string>();
  const [held, expected] = [element("div"), element("div", { class: "scroll" })];
  const finder = createFinder("Add to the basket", ({ item, label }) => {
    basket.set(item, label);
    page.refresh();
  });
  const { node, say } = card(
    "basket",
    "What goes with this basket",
    [],
    element("div", {}, finder, held, expected),
  );
  const remover = ([item, label]: [string, string]): HTMLElement =>
    button(`${safeText(label)} ×`, () => basket.delete(item) && page.refresh(), {
      class: "chip",
      "data-item": item,
      "aria-label": `Take out ${safeText(label)}`,
    });
  return {
    node,
    async show({ about, shown, at }) {
      node.hidden = !about.hasRules;
      fill(held, ...[...basket].map(remover));
      const isAsked = basket.size > 0 && shown !== null && about.hasRules;
      const predictions = isAsked
        ? await get<Prediction[]>("predict", { ...at, item: [...basket.keys()], limit: ROWS })
        : [];
      say(
        isAsked && predictions.length === 0
          ? "No rule of this window applies."
          : "What this window's rules expect beside some items.",
      );
      const rows = predictions.map(
        ({ item, label, confidence, lift }): Row => [
          chips(page, [item], [label]),
          formatPercent(confidence),
          formatMeasure(lift),
        ],
      );
      fill(expected, ...(rows.length > 0 ? [table(["Expected", "Confidence", "Lift"], rows)] : []));
    },
  };
}
