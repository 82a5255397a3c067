import { formatInteger, formatPercent } from "../../output/format.js";
import type { Fact, ReportWindow } from "../report-data.js";
import { card, element } from "./dom.js";
import type { Page, Panel, View } from "./view.js";

function sum(amounts: readonly number[]): number {
  return amounts.reduce((total, amount) => total + amount, 0);
}

function tile(value: number, name: string): HTMLElement {
  return element("div", { class: "tile" }, element("strong", {}, formatInteger(value)), name);
}

/** The window's totals, and whatever the reader must know before trusting them. */
export function createTotals({ data }: Page): Panel {
  const node = element("section", { id: "totals" });
  return {
    node,
    show({ window }: View): void {
      const tiles = [
        tile(window.baskets, "baskets"),
        tile(
          window.minCount,
          `needed to be frequent (${formatPercent(window.minCount / (window.baskets || 1))})`,
        ),
        tile(sum(window.bySize), `itemsets, ${formatInteger(sum(window.bySize.slice(1)))} of them groups`),
        ...(window.ruleTotal === null ? [] : [tile(window.ruleTotal, "rules")]),
      ];
      const notes = [...data.warnings, ...window.notes].map((note) => element("p", { class: "note" }, note));
      node.replaceChildren(element("div", { class: "tiles" }, ...tiles), ...notes);
    },
  };
}

function sizeBars({ bySize }: ReportWindow): HTMLElement[] {
  const most = Math.max(...bySize);
  return bySize.flatMap((amount, index) => [
    element("span", {}, index === 0 ? "1 item" : `${index + 1} items`),
    element("span", {}, element("i", { style: `width:${(amount / most) * 100}%` })),
    element("span", {}, formatInteger(amount)),
  ]);
}

export function createMethod({ data }: Page): Panel {
  const facts = element("dl");
  const sizes = element("div", { class: "sizes" });
  const { node, say } = card(
    "method",
    "What was mined, and how",
    [],
    element("div", { class: "halves" }, facts, sizes),
  );
  return {
    node,
    show({ window }: View): void {
      say("The input, the settings, and the number of itemsets of each size.");
      const all: Fact[] = [...data.facts, ["Algorithm", window.method]];
      facts.replaceChildren(
        ...all.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]),
      );
      sizes.replaceChildren(...sizeBars(window));
    },
  };
}
