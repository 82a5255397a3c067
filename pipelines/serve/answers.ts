import { holdsNames } from "../../operators/follow-items.js";
import { endOf } from "../../operators/messages.js";
import { folded } from "../../schemas/data/safe-text.js";
import type { About, CountInWindow, ItemEntry } from "../../schemas/data/served.js";
import { jsonLines } from "../../schemas/lines/json-lines.js";
import type { Board } from "./board.js";
import { itemsIn, pageOf, type Query, Refusal, single, wholeNumber } from "./requests.js";
import type { ShownWindow } from "./shown-window.js";

/** Each gives JSON text, from what the board holds. Their parameters are those of schemas/openapi.json. */
export const ANSWERS: Record<string, (board: Board, query: Query) => string> = {
  "/api/windows": ({ windows }) => JSON.stringify(windows.map(({ entry }) => entry)),

  "/api/itemsets"(board, query) {
    const [passes, { result }] = [filterOf(query), windowOf(board, query)];
    const itemsets = pageOf(query, result.itemsets, ({ items, labels }) => passes(items, labels));
    return arrayOf(jsonLines.itemsets({ ...result, itemsets, final: undefined }));
  },

  "/api/rules"(board, query) {
    const [passes, { result }] = [filterOf(query), windowOf(withRules(board), query)];
    const rules = pageOf(query, result.rules ?? [], (rule) =>
      passes([...rule.antecedent, ...rule.consequent], [...rule.antecedentLabels, ...rule.consequentLabels]),
    );
    return arrayOf(jsonLines.rules({ ...result, rules, final: undefined }));
  },

  "/api/predict"(board, query) {
    const [given, { predict }] = [itemsIn(query, 1), windowOf(withRules(board), query)];
    return arrayOf(pageOf(query, predict(given)));
  },

  "/api/changes"(board, query) {
    const [passes, { result, changes }] = [filterOf(query), windowOf(board, query)];
    const page = pageOf(query, changes, ({ items, labels }) => passes(items, labels));
    return arrayOf(jsonLines.changes({ ...result, final: undefined }, page));
  },

  "/api/items"({ windows }, query) {
    const search = folded(single(query, "search") ?? "");
    const found = new Map<string, ItemEntry>();
    for (const { items } of windows)
      for (const entry of items.values())
        if ((entry.count ?? 0) >= (found.get(entry.item)?.count ?? 0)) found.set(entry.item, entry);
    const matches = [...found.values()].filter(
      ({ item, label }) => folded(label).includes(search) || folded(item) === search,
    );
    return JSON.stringify(
      pageOf(
        query,
        matches.sort((a, b) => (b.count ?? 0) - (a.count ?? 0)),
      ),
    );
  },

  "/api/history"({ windows }, query) {
    const [name] = itemsIn({ item: single(query, "item") }, 1);
    const ids = new Set(
      windows.some(({ items }) => items.has(name))
        ? [name]
        : windows.flatMap(({ items }) => idsCalled(name, items)),
    );
    if (ids.size > 1) throw new Refusal(400, `${ids.size} items are called "${name}": give an id.`);
    const [id] = ids;
    return JSON.stringify(
      windows.map(
        ({ entry, items }): CountInWindow => ({ window: entry.window, count: items.get(id)?.count ?? null }),
      ),
    );
  },

  "/api/about"({ about, warnings, trouble }) {
    const cause = trouble();
    const first = cause === null ? [] : [`These results may be out of date. ${cause}`];
    return JSON.stringify({ ...about, warnings: [...first, ...warnings.values()] } satisfies About);
  },
};

function windowOf({ windows, latest }: Board, query: Query): ShownWindow {
  const wanted = single(query, "window") ?? "latest";
  if (wanted !== "latest" && !/^(all|-?\d+)$/.test(wanted))
    throw new Refusal(400, '"window" must be the end of a window, or latest.');
  const end = wanted === "all" ? Infinity : Number(wanted);
  const shown = wanted === "latest" ? latest : windows.find(({ entry }) => endOf(entry.window) === end);
  if (shown === undefined)
    throw new Refusal(
      404,
      wanted === "latest"
        ? "There is no window yet."
        : `No window that ends at ${wanted} is held: see /api/windows.`,
    );
  if (shown.entry.failure !== undefined)
    throw new Refusal(409, `The window has no results. ${shown.entry.failure}`);
  return shown;
}

function withRules(board: Board): Board {
  if (board.about.hasRules) return board;
  throw new Refusal(400, "The job finds no rules: run another with --min-confidence.");
}

function filterOf(query: Query): (ids: readonly string[], labels: readonly string[]) => boolean {
  const [holds, minSize] = [holdsNames(itemsIn(query)), wholeNumber(query, "min-size", 1) ?? 1];
  return (ids, labels) => ids.length >= minSize && holds(ids, labels);
}

function idsCalled(name: string, items: ShownWindow["items"]): string[] {
  return [...items.values()].flatMap(({ item, label }) => (label === name ? item : []));
}

/** The brackets go on before the lines are joined, so that the text is copied only once. */
function arrayOf(lines: Iterable<string>): string {
  const parts = [...lines];
  if (parts.length === 0) return "[]";
  parts[0] = `[${parts[0]}`;
  parts[parts.length - 1] += "]";
  return parts.join(",");
}
