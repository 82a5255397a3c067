import { type About, latestOf, type WindowEntry } from "../../schemas/data/served.js";
import { element } from "../report/page/dom.js";
import { get, listen, Refused, takeTokenFromAddress } from "./client.js";
import { createFrame } from "./frame.js";
import { keyOf, type Page } from "./parts.js";
import { createBasketPanel, createItemPanel } from "./questions.js";
import { createItemsets, createMoves, createRules, createTimeline } from "./results.js";

/** However fast windows come, the page stays readable. */
const CALM_MS = 250;
/** Warnings come with no event. */
const LOOK_EVERY_MS = 3000;

/** The key of the window that the reader chose, or null while the page follows the latest. */
let chosen: string | null = null;
let [isDrawing, isStale] = [false, false];

const frame = createFrame(choose);
const page: Page = {
  refresh,
  showWindow: ({ window }) => choose(keyOf(window)),
  showItem(named) {
    item.open(named);
    void refresh();
  },
};
const [timeline, itemsets, rules, moves] = [createTimeline, createItemsets, createRules, createMoves].map(
  (create) => create(page),
);
const [item, basket] = [createItemPanel(page), createBasketPanel(page)];
const panels = [timeline, itemsets, rules, moves, item, basket];
const pair = (...nodes: HTMLElement[]): HTMLElement => element("div", { class: "pair" }, ...nodes);
const main = element(
  "main",
  { hidden: "" },
  timeline.node,
  pair(itemsets.node, rules.node),
  moves.node,
  pair(item.node, basket.node),
);

function choose(key: string | null): void {
  chosen = key;
  void refresh();
}

async function draw(): Promise<void> {
  const [about, windows] = await Promise.all([get<About>("about"), get<WindowEntry[]>("windows")]);
  const entry =
    chosen === null
      ? latestOf(windows)
      : (windows.find(({ window }) => keyOf(window) === chosen) ?? windows[0]);
  const shown = entry === undefined || entry.failure !== undefined ? null : entry;
  const view = { about, windows, shown, at: { window: keyOf(entry?.window ?? null) } };
  frame.show(view, entry, chosen === null);
  main.hidden = entry === undefined;
  await Promise.all(panels.map((panel) => panel.show(view)));
}

async function refresh(): Promise<void> {
  isStale = true;
  if (isDrawing) return;
  for (isDrawing = true; isStale; await new Promise((resolve) => setTimeout(resolve, CALM_MS))) {
    isStale = false;
    // The stream of events says when the server is away, and a window that has just gone is not asked for again.
    await draw().catch((error) => {
      if (!(error instanceof Refused || error instanceof TypeError)) reportError(error);
    });
  }
  isDrawing = false;
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
function useScheme(): void {
  document.documentElement.dataset.scheme = prefersDark.matches ? "dark" : "light";
  void refresh();
}

takeTokenFromAddress();
document.body.append(...frame.nodes, main);
prefersDark.addEventListener("change", useScheme);
addEventListener("resize", refresh);
addEventListener("hashchange", takeTokenFromAddress);
setInterval(refresh, LOOK_EVERY_MS);
useScheme();
void listen(
  () => {
    frame.showConnection("open");
    void refresh();
  },
  (error) =>
    frame.showConnection(error instanceof Refused && error.status === 401 ? "needs a token" : "lost"),
);
