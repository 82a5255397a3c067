import { formatInteger } from "../../output/format.js";
import { button, element } from "./dom.js";

export interface Column<Row> {
  readonly title: string;
  readonly hint: string;
  /** Names sort from A; numbers from the largest. */
  readonly kind: "names" | "number";
  cell(row: Row): (Node | string)[];
  compare(a: Row, b: Row): number;
}

export interface SortableTable<Row> {
  readonly node: HTMLElement;
  show(rows: readonly Row[]): void;
}

const PAGE_ROWS = 15;

/** Sorts every row, and puts one page of them in the document. */
export function createSortableTable<Row>(columns: readonly Column<Row>[]): SortableTable<Row> {
  let given: readonly Row[] = [];
  let rows: readonly Row[] = [];
  let sorted: { column: Column<Row>; sign: number } | null = null;
  const body = element("tbody");
  const heads = columns.map((column) =>
    element(
      "th",
      { scope: "col", class: column.kind },
      button(column.title, () => sortBy(column), { title: column.hint }),
    ),
  );
  const table = element("table", {}, element("thead", {}, element("tr", {}, ...heads)), body);
  const pager = element("footer");

  function sortBy(column: Column<Row>): void {
    const sign = sorted?.column === column ? -sorted.sign : column.kind === "names" ? 1 : -1;
    sorted = { column, sign };
    for (const head of heads) head.removeAttribute("aria-sort");
    heads[columns.indexOf(column)].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    show(given);
  }

  let start = 0;
  const position = element("span", { role: "status" });
  const previous = button("Previous", () => turnTo(start - PAGE_ROWS));
  const next = button("Next", () => turnTo(start + PAGE_ROWS));
  pager.append(position, previous, next);

  function turnTo(first: number): void {
    start = first;
    const page = rows.slice(start, start + PAGE_ROWS);
    const cells = (row: Row): HTMLElement[] =>
      columns.map(({ kind, cell }) => element("td", { class: kind }, ...cell(row)));
    body.replaceChildren(...page.map((row) => element("tr", {}, ...cells(row))));
    position.textContent = `${formatInteger(start + 1)}–${formatInteger(start + page.length)} of ${formatInteger(rows.length)}`;
    previous.disabled = start === 0;
    next.disabled = start + PAGE_ROWS >= rows.length;
  }

  function show(all: readonly Row[]): void {
    const order = sorted;
    given = all;
    rows = order === null ? all : all.toSorted((a, b) => order.sign * order.column.compare(a, b));
    turnTo(0);
  }

  return { node: element("div", {}, element("div", { class: "scroll" }, table), pager), show };
}
