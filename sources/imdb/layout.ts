import { BasketflowError } from "../../schemas/errors.js";
import type { InputOptions } from "../../schemas/options/input.js";
import { declaredSeparator, SEPARATORS, sampleRows, separatorNamed } from "../files/csv-dialect.js";
import { encodingOf } from "../files/encoding.js";
import { headText } from "../files/head-text.js";
import type { InputFile } from "../files/input-file.js";
import { COLUMNS, type Column, HEADER_LINES, KEY_COLUMNS, plainName, type Table } from "./tables.js";

/** How one file of the dump was saved. */
export interface Layout {
  readonly table: Table;
  readonly separator: string;
  /** Lines before the first row: a header, and whatever is above it. */
  readonly skipLines: number;
  readonly hasHeader: boolean;
  /** The columns' plain names, in the file's order. */
  readonly columns: readonly string[];
  /** `bytes` is scanned as it lies, `text` needs decoding first, and `csv` needs the general CSV reader. */
  readonly reader: "bytes" | "text" | "csv";
}

export interface TableFile {
  readonly file: InputFile;
  readonly layout: Layout;
}

export function columnAt({ columns }: Layout, column: Column): number {
  return columns.indexOf(plainName(column));
}

/** Works out the layout from the file's start, and checks that it has the `needed` columns. */
export async function layoutOf(
  file: InputFile,
  table: Table,
  needed: readonly Column[],
  options: InputOptions,
): Promise<Layout> {
  const text = await headText(file, options.encoding);
  const lines = text.split("\n");
  const given = options.separator === undefined ? declaredSeparator(text) : separatorNamed(options.separator);
  const found = firstRow(lines.slice(0, HEADER_LINES), table, given === null ? SEPARATORS : [given]);
  if (found === null) {
    const fault = text.trim() === "" ? "is empty" : `does not start like ${table}`;
    const cure = `get a whole copy, with the columns ${COLUMNS[table].join(", ")}`;
    throw new BasketflowError("BAD_INPUT", `${file.name} ${fault}; ${cure}`);
  }
  const { separator, header, line } = found;
  const skipLines = header !== null ? line : declaredSeparator(text) === null ? 0 : 1;
  const body = lines.slice(skipLines, skipLines + 500).filter((row) => /\w/.test(row));
  const bareWidths = body.map((row) => row.split(separator).length);
  const csvWidths = (): number[] => sampleRows(body.join("\n"), separator).map(({ cells }) => cells.length);
  const columns = header ?? unnamedColumns(table, separator === "\t" ? bareWidths : csvWidths());
  const missing = [...KEY_COLUMNS[table], ...needed].find((column) => !columns.includes(plainName(column)));
  if (missing !== undefined) {
    throw new BasketflowError(
      "BAD_INPUT",
      `${file.name} has no column ${missing}; use IMDb's ${table} with it`,
    );
  }

  const fit = (widths: number[]): boolean => widths.every((width) => width === columns.length);
  const bare = separator === "\t" && columns[0] === COLUMNS[table][0] && !body[0]?.startsWith('"');
  // IMDb quotes nothing, so quotes count as CSV's only where the rows make no sense without them.
  const csv = !bare || (!fit(bareWidths) && hasQuotedLineBreak(body, columns.length));
  const reader = csv ? "csv" : (await needsDecoding(file, options)) ? "text" : "bytes";
  return { table, separator, skipLines, hasHeader: header !== null, columns, reader };
}

interface FirstRow {
  readonly separator: string;
  readonly line: number;
  /** Null when the first row is already data. */
  readonly header: string[] | null;
}

function firstRow(lines: readonly string[], table: Table, separators: readonly string[]): FirstRow | null {
  const id = table === "name.basics" ? /^nm\d+$/ : /^tt\d+$/;
  const known = COLUMNS[table].map(plainName);
  for (const [index, line] of lines.entries()) {
    for (const separator of separators) {
      const names = line.split(separator).map(plainName);
      if (names.length < 2) continue;
      if (id.test(names[0])) return { separator, line: index + 1, header: null };
      if (known.filter((name) => names.includes(name)).length > 1) {
        return { separator, line: index + 1, header: names };
      }
    }
  }
  return null;
}

/** IMDb's own columns, or as many of them as every row has. */
function unnamedColumns(table: Table, widths: readonly number[]): string[] {
  const width = widths.length > 1 && widths.every((other) => other === widths[0]) ? widths[0] : null;
  return Array.from({ length: width ?? COLUMNS[table].length }, (_, at) =>
    plainName(COLUMNS[table][at] ?? ""),
  );
}

function hasQuotedLineBreak(body: readonly string[], width: number): boolean {
  const rows = sampleRows(body.join("\n"), "\t");
  return rows.every(({ cells }) => cells.length === width) && rows.some((row) => row.lastLine > row.line);
}

async function needsDecoding(file: InputFile, options: InputOptions): Promise<boolean> {
  const head = await file.head();
  const loneReturns = head.includes("\r") && !head.includes("\n");
  return loneReturns || (encodingOf(file.name, head, options.encoding) ?? "utf-8") !== "utf-8";
}
