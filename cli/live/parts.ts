import type { Window } from "../../schemas/data/results.js";
import { safeText } from "../../schemas/data/safe-text.js";
import type { About, WindowEntry } from "../../schemas/data/served.js";
import { formatWindow } from "../output/format.js";
import { button, element } from "../report/page/dom.js";

export interface Named {
  readonly item: string;
  readonly label: string;
}

/** What the reader is looking at. */
export interface View {
  readonly about: About;
  readonly windows: readonly WindowEntry[];
  /** Null until there is one that has results. */
  readonly shown: WindowEntry | null;
  /** The parameter that asks for it. */
  readonly at: { readonly window: string };
}

/** What every panel may ask of the page. */
export interface Page {
  refresh(): void;
  showWindow(entry: WindowEntry): void;
  showItem(named: Named): void;
}

export interface Panel {
  readonly node: HTMLElement;
  show(view: View): Promise<void>;
}

export const keyOf = (window: Window | null): string => String(window?.end ?? "all");

export function nameOf(window: Window | null, about: About): string {
  return window === null ? "All baskets" : formatWindow(window, about);
}

/** Each opens its item. */
export function chips(page: Page, ids: readonly string[], labels: readonly string[]): HTMLElement[] {
  return ids.map((item, at) =>
    button(safeText(labels[at]), () => page.showItem({ item, label: labels[at] }), {
      class: "chip",
      "data-item": item,
    }),
  );
}

export type Row = readonly [names: readonly (Node | string)[], ...numbers: string[]];

export function table([first, ...others]: readonly string[], rows: readonly Row[]): HTMLTableElement {
  const number = (tag: "th" | "td", text: string): HTMLElement => element(tag, { class: "number" }, text);
  const head = element("tr", {}, element("th", {}, first), ...others.map((title) => number("th", title)));
  const body = rows.map(([names, ...numbers]) =>
    element("tr", {}, element("td", {}, ...names), ...numbers.map((text) => number("td", text))),
  );
  return element("table", {}, element("thead", {}, head), element("tbody", {}, ...body));
}

/** Leaves what has not changed alone, and otherwise keeps the keyboard's place, by its item or else its position. */
export function fill(node: HTMLElement, ...children: HTMLElement[]): void {
  if (
    node.children.length === children.length &&
    children.every((child, at) => child.isEqualNode(node.children[at]))
  )
    return;
  const buttons = (): HTMLButtonElement[] => [...node.querySelectorAll("button")];
  const place = buttons().indexOf(document.activeElement as HTMLButtonElement);
  const item = buttons()[place]?.dataset.item;
  node.replaceChildren(...children);
  if (place < 0) return;
  const all = buttons();
  const same =
    all[place]?.dataset.item === item ? all[place] : all.find(({ dataset }) => dataset.item === item);
  (same ?? all[place] ?? all.at(-1))?.focus({ preventScroll: true });
}
