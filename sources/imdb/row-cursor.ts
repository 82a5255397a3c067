import { quoted } from "../files/reading.js";
import { type IdPrefix, keyOf, NO_ID } from "./ids.js";
import { indexRows, ROW_INDEX } from "./index-rows.js";
import type { Layout } from "./layout.js";
import { plainName } from "./tables.js";

const TAB = 9;
const SPACE = 32;
const QUOTE = 34;
const ZERO = 48;
/**
 * An id is held as its digits behind a leading 1 (see ids.ts). With up to nine digits that fits in 31 bits.
 */
const QUICK_ID_DIGITS = 9;

export interface BadRows {
  count: number;
  /** The first one's line in its block, from 1, and what is wrong with it. */
  line: number;
  cause: string;
}

/** Trims a cell, and takes off quotes that are around the whole of it. */
function tidy(cell: string): string {
  const text = cell.trim();
  return text.length > 1 && text.startsWith('"') && text.endsWith('"') ? text.slice(1, -1).trim() : text;
}

/**
 * Walks the rows of a block of whole tab-separated lines. It checks each row's id and width, and makes no string.
 * Cursors share one index, so one must reach its end before the next starts.
 */
export class RowCursor {
  readonly bytes: Buffer;
  /** The same bytes, to be read four at a time. */
  readonly words: DataView;
  /** The id that the current row starts with. */
  key: number = NO_ID;
  /** Where the current row starts, and where its line feed is. */
  start: number = 0;
  end: number = -1;
  lines: number = 0;
  /** Lines that are no rows: blank ones, and a header met again. */
  otherLines: number = 0;
  readonly bad: BadRows = { count: 0, line: 0, cause: "" };
  private readonly layout: Layout;
  private readonly tabsPerRow: number;
  private readonly prefix: IdPrefix;
  /** A bit for each tab in the row's first 32 bytes, which spares most searches for a cell. */
  private tabBits: number = 0;
  private sliceStart: number = 0;
  private indexAt: number = 0;
  private indexEnd: number = 0;

  constructor(bytes: Buffer, layout: Layout) {
    this.bytes = bytes;
    this.words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.layout = layout;
    this.tabsPerRow = layout.columns.length - 1;
    this.prefix = layout.table === "name.basics" ? "nm" : "tt";
  }

  /** Moves to the next sound row, noting the bad ones on the way. False at the end of the block. */
  next(): boolean {
    for (;;) {
      this.start = this.end + 1;
      if (this.indexAt === this.indexEnd && !this.indexMore()) return false;
      const at = this.indexAt;
      this.end = this.sliceStart + ROW_INDEX[at];
      this.key = ROW_INDEX[at + 1];
      this.tabBits = ROW_INDEX[at + 2];
      this.indexAt = at + 3;
      this.lines++;
      if (this.key !== NO_ID) return true;
      if (this.end === this.start) this.otherLines++;
      else if (this.acceptIrregular()) return true;
    }
  }

  cellStart(column: number): number {
    let at = this.start;
    for (let left = column; left > 0; left--) at = this.cellEnd(at) + 1;
    return at;
  }

  cellEnd(start: number): number {
    const ahead = start - this.start < 32 ? this.tabBits >> (start - this.start) : 0;
    if (ahead !== 0) return start + 31 - Math.clz32(ahead & -ahead);
    const { bytes, end } = this;
    let at = start;
    while (at < end && bytes[at] !== TAB) at++;
    return at;
  }

  cellText(start: number): string {
    return tidy(this.bytes.toString("utf8", start, this.cellEnd(start)));
  }

  /** The key of the person whose id is in the cell at `start`, or NO_ID. */
  personAt(start: number): number {
    const { bytes } = this;
    const end = this.cellEnd(start);
    const digits = end - start - 2;
    let regular =
      digits > 0 && digits <= QUICK_ID_DIGITS && this.words.getUint16(start, true) === PERSON_CODE;
    let key = 1;
    for (let at = start + 2; regular && at < end; at++) {
      regular = (bytes[at] - ZERO) >>> 0 < 10;
      key = (Math.imul(key, 10) + bytes[at] - ZERO) | 0;
    }
    return regular ? key : keyOf(this.cellText(start), "nm");
  }

  reject(cause: string): void {
    if (this.bad.count++ > 0) return;
    this.bad.line = this.lines;
    this.bad.cause = cause;
  }

  private indexMore(): boolean {
    if (this.start >= this.bytes.length) return false;
    this.sliceStart = this.start;
    this.indexAt = 0;
    this.indexEnd = indexRows(this.bytes, this.start, codeOf(this.prefix), this.tabsPerRow);
    return true;
  }

  /** The careful path, for a row that is long, padded, quoted, blank or bad. */
  private acceptIrregular(): boolean {
    const { columns } = this.layout;
    const row = this.bytes.subarray(this.start, this.end);
    this.tabBits = 0;
    if (countTabs(row) > this.tabsPerRow) blankSpareTabs(row, this.tabsPerRow);
    const width = countTabs(row) + 1;
    const id = this.cellText(this.start);
    this.key = keyOf(id, this.prefix);
    if (this.key !== NO_ID && width === columns.length) return true;
    if (plainName(id) === columns[0] || /^[\s"]*$/.test(row.toString().replace("\x1a", "")))
      this.otherLines++;
    else if (width !== columns.length) this.reject(`expected ${columns.length} columns but found ${width}`);
    else this.reject(`${quoted(id)} is not an id such as ${this.prefix}0000001`);
    return false;
  }
}

function codeOf(prefix: IdPrefix): number {
  return prefix.charCodeAt(0) | (prefix.charCodeAt(1) << 8);
}

const PERSON_CODE = codeOf("nm");

function countTabs(row: Buffer): number {
  let tabs = 0;
  for (let at = 0; at < row.length; at++) if (row[at] === TAB) tabs++;
  return tabs;
}

/** Turns into spaces the tabs that part no cells: those of empty cells at the end, or inside CSV quotes. */
function blankSpareTabs(row: Buffer, tabsPerRow: number): void {
  const inQuotes: number[] = [];
  let open = false;
  for (let at = 0; at < row.length; at++) {
    if (row[at] === QUOTE) open = !open;
    else if (row[at] === TAB && open) inQuotes.push(at);
  }
  let spare = countTabs(row) - tabsPerRow;
  if (!open && inQuotes.length === spare) {
    for (const at of inQuotes) row[at] = SPACE;
    return;
  }
  for (let at = row.length - 1; spare > 0 && row[at] <= SPACE; at--) {
    if (row[at] === TAB) spare--;
    row[at] = SPACE;
  }
}
