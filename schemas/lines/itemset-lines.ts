import type { Itemset, WindowTotals } from "../data/results.js";
import { safeCsv, safeJson, safeText } from "../data/safe-text.js";
import { csvName, csvWindow } from "./csv-fields.js";
import { closing, windowField } from "./json-fields.js";
import { createListWriter } from "./list-writer.js";

export const LINE_FORMATS = ["jsonl", "csv", "fimi"] as const;
export type LineFormat = (typeof LINE_FORMATS)[number];

/** What an itemset's line says of its window. */
export type LineContext = Pick<WindowTotals, "window" | "baskets" | "final"> & {
  readonly approximate?: boolean;
};

/** An itemset's line is its `opening`, its ids, perhaps `beforeLabels` and its labels, and its `ending`. */
export interface LineShape {
  readonly opening: string;
  readonly beforeLabels: string | null;
  /** One character. */
  readonly separator: string;
  /** Whether each list is a field of CSV, which may need quotes around it. */
  readonly isCsv: boolean;
  name(text: string): string;
  ending(size: number, count: number, support?: number): string;
}

/** `end` comes last, in place of the format's own end of a line. */
export function lineShape(format: LineFormat, context: LineContext, end?: string): LineShape {
  const { window, baskets } = context;
  if (format === "fimi")
    return {
      opening: "",
      beforeLabels: null,
      separator: " ",
      isCsv: false,
      name: fimiName,
      ending: (_, count) => ` (${count})`,
    };
  if (format === "csv")
    return {
      ...{ opening: csvWindow(window), beforeLabels: ",", separator: "|", isCsv: true, name: csvName },
      ending: (size, count, support = count / baskets) => `,${size},${count},${support}${end ?? ""}`,
    };
  return {
    opening: `{${windowField(window)},"items":[`,
    ...{ beforeLabels: '],"labels":[', separator: ",", isCsv: false, name: safeJson },
    ending: (_, count, support = count / baskets) =>
      `],"count":${count},"support":${support}${end ?? closing(context)}`,
  };
}

/** Gives the lines as strings, for itemsets that are objects already. */
export function lineMaker({
  opening,
  beforeLabels,
  separator,
  isCsv,
  name,
  ending,
}: LineShape): (itemset: Itemset) => string {
  const joined = createListWriter(name, separator);
  const list = isCsv ? (names: readonly string[]): string => safeCsv(joined(names)) : joined;
  return ({ items, labels, count, support }) =>
    `${opening}${list(items)}${beforeLabels === null ? "" : beforeLabels + list(labels)}${ending(items.length, count, support)}`;
}

/** An id that could be taken for several, or for a count, is written as a string of JSON. */
function fimiName(id: string): string {
  return /[\s()[\]{}"\\]/.test(id) || safeText(id) !== id ? safeJson(id) : id;
}
