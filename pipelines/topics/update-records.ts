import { editsOf, type WindowRows } from "../../operators/query/window-edits.js";
import { ListBuilder } from "../../schemas/data/item-lists.js";
import type { WindowResult } from "../../schemas/data/results.js";
import { type Edit, UPDATE_VERSION, type UpdateRecord } from "../../schemas/wire/updates.js";
import { totalsOf } from "./result-records.js";

const BLANK = {
  version: UPDATE_VERSION,
  window: null,
  previous: "",
  part: 0,
  parts: 0,
  itemsets: [],
  rules: [],
  totals: null,
};
const NO_ROWS: WindowRows = { itemsets: new ListBuilder().build(), rules: null, ids: [], labels: [] };

export interface Update {
  readonly result: WindowResult;
  /** Null for a window that failed. */
  readonly rows: WindowRows | null;
  readonly previous: string;
  /** The rows of the window before. With none, this one goes whole. */
  readonly before: WindowRows | null;
}

/** A window's edits, in parts of about `partBytes` at most, and the record that closes it. */
export function updateRecords({ result, rows, previous, before }: Update, partBytes: number): UpdateRecord[] {
  const edits = editsOf(rows ?? NO_ROWS, before);
  const parts: Record<keyof typeof edits, Edit[]>[] = [{ itemsets: [], rules: [] }];
  let bytes = 0;
  for (const list of ["itemsets", "rules"] as const) {
    for (const edit of edits[list]) {
      const size = mostBytesOf(edit);
      if (bytes > 0 && bytes + size > partBytes && parts.push({ itemsets: [], rules: [] })) bytes = 0;
      parts[parts.length - 1][list].push(edit);
      bytes += size;
    }
  }
  const { window } = result;
  const shared = {
    ...BLANK,
    kind: before === null ? "WHOLE" : "CHANGES",
    window,
    parts: parts.length,
  } as const;
  return [
    ...parts.map((lists, part) => ({ ...shared, ...lists, part })),
    { ...BLANK, kind: "WINDOW", window, previous, totals: totalsOf(result) },
  ];
}

export function lastUpdate(previous: string): UpdateRecord {
  return { ...BLANK, kind: "END", previous };
}

function mostBytesOf({ counts, row }: Edit): number {
  let bytes = 24 + 5 * counts.length;
  if (row !== null) for (const name of [...row.items, ...row.labels]) bytes += 3 * name.length + 3;
  return bytes;
}
