import { closeSync, openSync, readSync } from "node:fs";
import { damageIn } from "../files/text-blocks.js";
import { columnAt, type Layout } from "./layout.js";

const PAGE_BYTES = 4096;
/** More than a row of name.basics takes. */
const ROW_BYTES = 512;

/**
 * Finds names by binary search in a plain name.basics, which IMDb sorts by id: a few small reads for each
 * in place of the whole file. A row that it finds is right in any order of rows; one that it misses may still be there.
 */
export class NameSearch {
  private readonly path: string;
  private readonly layout: Layout;
  private readonly buffer: Buffer = Buffer.allocUnsafeSlow(PAGE_BYTES + 2 * ROW_BYTES);
  /** The id of the first row that starts in each page that a search has looked at. */
  private readonly firstIds: (string | undefined)[];

  constructor(path: string, size: number, layout: Layout) {
    this.path = path;
    this.layout = layout;
    this.firstIds = new Array(Math.ceil(size / PAGE_BYTES));
  }

  /** Each name's cell as it stands in the file, or null as soon as one is not found. */
  findAll(ids: readonly string[]): string[] | null {
    const descriptor = openSync(this.path, "r");
    try {
      const names: string[] = [];
      for (const id of ids) {
        const name = this.find(descriptor, id);
        if (name === null) return null;
        names.push(name);
      }
      return names;
    } finally {
      closeSync(descriptor);
    }
  }

  private find(descriptor: number, id: string): string | null {
    const page = lastAtMost(this.firstIds.length, (page) => this.firstId(descriptor, page) <= id);
    const bytes = this.read(descriptor, page, this.buffer.length);
    const start = bytes.indexOf(`\n${id}\t`, 0, "latin1") + 1;
    const end = start === 0 ? -1 : bytes.indexOf(10, start);
    if (end < 0) return null;
    const row = bytes.toString("utf8", start, end);
    if (/[\0\ufffd]/.test(row) && damageIn(bytes.subarray(start, end)) !== null) return null;
    const cells = row.split("\t");
    return cells.length === this.layout.columns.length ? cells[columnAt(this.layout, "primaryName")] : null;
  }

  private firstId(descriptor: number, page: number): string {
    let id = this.firstIds[page];
    if (id === undefined) {
      const bytes = this.read(descriptor, page, ROW_BYTES);
      const start = bytes.indexOf(10) + 1;
      const end = bytes.indexOf(9, start);
      // A last page in which no row starts sorts after every id.
      id = start === 0 || end < 0 ? "~" : bytes.toString("latin1", start, end);
      this.firstIds[page] = id;
    }
    return id;
  }

  private read(descriptor: number, page: number, length: number): Buffer {
    return this.buffer.subarray(0, readSync(descriptor, this.buffer, 0, length, page * PAGE_BYTES));
  }
}

/** The last index below `count` for which `holds` is true, or 0: a binary search. */
function lastAtMost(count: number, holds: (index: number) => boolean): number {
  let low = 0;
  for (let high = count - 1; low < high; ) {
    const middle = (low + high + 1) >>> 1;
    if (holds(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}
