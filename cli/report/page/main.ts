import type { ReportData, ReportWindow } from "../report-data.js";
import { button, element, select } from "./dom.js";
import { createNetwork } from "./network.js";
import { createMethod, createTotals } from "./overview.js";
import { createRulePlot } from "./rule-plot.js";
import { createItemsetTable, createRuleTable } from "./tables.js";
import { createTrends } from "./trends.js";
import { createViewer, type Page } from "./view.js";

const SETTLE_MS = 120;

const data: ReportData = JSON.parse(document.getElementById("report-data")?.textContent ?? "");
const { windows } = data;
const viewOf = createViewer(data);
const root = document.documentElement;

const search = element("input", {
  type: "search",
  "aria-label": "Search",
  placeholder: "Search for a name, or for several joined by +",
});
const picker = select(
  "Window",
  windows.map(({ name }) => name ?? ""),
  render,
);
picker.selectedIndex = richest(windows);
picker.hidden = windows[0].name === null;

const page: Page = {
  data,
  searchFor(items: readonly number[]): void {
    search.value = items.map((item) => `"${data.labels[item]}"`).join(" + ");
    render();
  },
  showWindow(index: number): void {
    picker.selectedIndex = index;
    render();
  },
};

const hasRules = windows.some(({ ruleTotal }) => ruleTotal !== null);
const panels = [
  createTotals(page),
  ...(windows.length > 1 ? [createTrends(page)] : []),
  createNetwork(page),
  createItemsetTable(page),
  ...(hasRules ? [createRulePlot(page), createRuleTable(page)] : []),
  createMethod(page),
];

/** The first window to show is the one with the most groups: the last is often only begun. */
function richest(all: readonly ReportWindow[]): number {
  const pairs = all.map(({ bySize }) => bySize[1] ?? 0);
  return pairs.lastIndexOf(pairs.reduce((a, b) => Math.max(a, b)));
}

function render(): void {
  const view = viewOf(windows[picker.selectedIndex], search.value);
  for (const panel of panels) panel.show(view);
}

let timer: number | undefined;
function renderSoon(): void {
  clearTimeout(timer);
  timer = setTimeout(render, SETTLE_MS);
}

function useScheme(isDark: boolean): void {
  root.dataset.scheme = isDark ? "dark" : "light";
  render();
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const scheme = button("◐", () => useScheme(root.dataset.scheme !== "dark"), {
  "aria-label": "Light or dark",
});
document.body.append(
  element("header", {}, element("p", {}, "What goes together in"), element("h1", {}, data.title)),
  element("nav", {}, search, picker, scheme),
  element("main", {}, ...panels.map(({ node }) => node)),
  element("footer", {}, "Made with basketflow. This file holds everything it shows, and works offline."),
);
search.addEventListener("input", renderSoon);
addEventListener("resize", renderSoon);
prefersDark.addEventListener("change", () => useScheme(prefersDark.matches));
useScheme(prefersDark.matches);
