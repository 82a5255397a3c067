import type { Terminal } from "./terminal.js";
import { widthOf, wrap } from "./text-width.js";

export interface Column<Row> {
  readonly title: string;
  /** Text is set to the left and wraps to fit the terminal. Anything else is a number, set to the right. */
  readonly text?: boolean;
  /** The least width, so that tables under one another line up. */
  readonly width?: number;
  cell(row: Row): string;
}

const GAP = "  ";
const NARROWEST_TEXT = 10;
/** Widths come from this many rows, so that the rest can stream. */
const MEASURED_ROWS = 2000;

/** A header and aligned rows. Cells must already be safe text. */
export function* tableLines<Row>(
  columns: readonly Column<Row>[],
  rows: Iterable<Row>,
  terminal: Terminal,
): Iterable<string> {
  const titles = columns.map(({ title }) => title);
  const measured: string[][] = [];
  let widths: number[] | null = null;

  function* begin(fitted: number[]): Iterable<string> {
    yield* rowLines(titles, columns, fitted, terminal).map(terminal.dim);
    for (const cells of measured) yield* rowLines(cells, columns, fitted, terminal);
  }

  for (const row of rows) {
    const cells = columns.map((column) => column.cell(row));
    if (widths !== null) {
      yield* rowLines(cells, columns, widths, terminal);
    } else if (measured.push(cells) === MEASURED_ROWS) {
      widths = fitWidths(columns, [titles, ...measured], terminal.width);
      yield* begin(widths);
    }
  }
  if (widths === null && measured.length > 0) {
    yield* begin(fitWidths(columns, [titles, ...measured], terminal.width));
  }
}

/** Numbers get the room they need. Text columns share the rest, the narrow ones served first. */
function fitWidths<Row>(columns: readonly Column<Row>[], rows: string[][], available: number): number[] {
  const widths = columns.map(({ width = 0 }, i) =>
    Math.max(width, ...rows.map((cells) => widthOf(cells[i]))),
  );
  const texts = [...columns.keys()].filter((i) => columns[i].text).sort((a, b) => widths[a] - widths[b]);
  let room = available - GAP.length * (columns.length - 1);
  for (const [i, column] of columns.entries()) room -= column.text ? 0 : widths[i];
  for (const [served, i] of texts.entries()) {
    const share = Math.max(NARROWEST_TEXT, Math.floor(room / (texts.length - served)));
    widths[i] = i === columns.length - 1 && served === texts.length - 1 ? share : Math.min(widths[i], share);
    room -= widths[i];
  }
  return widths;
}

function rowLines<Row>(
  cells: string[],
  columns: readonly Column<Row>[],
  widths: number[],
  terminal: Terminal,
): string[] {
  const wraps = terminal.width !== Infinity;
  const parts = cells.map((cell, i) => (wraps && columns[i].text ? wrap(cell, widths[i]) : [cell]));
  const height = Math.max(...parts.map((lines) => lines.length));
  return Array.from({ length: height }, (_, line) => {
    const padded = parts.map((lines, i) => {
      const text = lines[line] ?? "";
      if (columns[i].text && i === columns.length - 1) return text;
      const padding = " ".repeat(Math.max(0, widths[i] - widthOf(text)));
      return columns[i].text ? text + padding : padding + text;
    });
    return padded.join(GAP).trimEnd();
  });
}
