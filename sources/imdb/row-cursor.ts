import { quoted } from "../files/reading.js";
import { type IdPrefix, keyOf, NO_ID } from "./ids.js";
import type { Layout } from "./layout.js";
import { plainName } from "./tables.js";

const TAB = 9;
const LF = 10;
const SPACE = 32;
const QUOTE = 34;
const ZERO = 48;
/** Up to here the count of a row's tabs fits in a byte. */
const SHORT_ROW_BYTES = 250;
/** Nine digits behind the leading 1 still fit in 31 bits. */
const QUICK_ID_DIGITS = 9;

export interface BadRows {
  count: number;
  /** The first one's line in its block, from 1, and what is wrong with it. */
  line: number;
  cause: string;
}

/** Trims a cell, and takes off quotes that are around the whole of it. */
export function tidy(cell: string): string {
  return cell.trim().replace(/^"\s*(.*?)\s*"$/, "$1");
}

/** Walks the rows of a block of whole tab-separated lines. It checks each row's id and width, and makes no string. */
export class RowCursor {
  readonly bytes: Buffer;
  /** The id that the current row starts with. */
  key: number = NO_ID;
  /** Where the current row starts, and where its line feed is. */
  start: number = 0;
  end: number = -1;
  lines: number = 0;
  /** Lines that are no rows: blank ones, and a header met again. */
  otherLines: number = 0;
  readonly bad: BadRows = { count: 0, line: 0, cause: "" };
  private readonly words: DataView;
  private readonly layout: Layout;
  private readonly tabsPerRow: number;
  private readonly prefix: IdPrefix;
  private readonly prefixCode: number;
  private idEnd: number = 0;
  private tabs: number = 0;

  constructor(bytes: Buffer, layout: Layout) {
    this.bytes = bytes;
    this.words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.layout = layout;
    this.tabsPerRow = layout.columns.length - 1;
    this.prefix = layout.table === "name.basics" ? "nm" : "tt";
    this.prefixCode = codeOf(this.prefix);
  }

  /** Moves to the next sound row, noting the bad ones on the way. False at the end of the block. */
  next(): boolean {
    while (this.end + 1 < this.bytes.length) {
      this.start = this.end + 1;
      this.lines++;
      this.key = this.quickKey(this.start, this.prefixCode);
      this.findEnd(this.idEnd);
      const regular = this.key !== NO_ID && this.tabs === this.tabsPerRow;
      if ((regular && this.end - this.start <= SHORT_ROW_BYTES) || this.acceptIrregular()) return true;
    }
    return false;
  }

  cellStart(column: number): number {
    let at = this.start;
    for (let left = column; left > 0; left--) at = this.cellEnd(at) + 1;
    return at;
  }

  cellEnd(start: number): number {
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
    const key = this.quickKey(start, PERSON_CODE);
    return key === NO_ID ? keyOf(this.cellText(start), "nm") : key;
  }

  reject(cause: string): void {
    if (this.bad.count++ > 0) return;
    this.bad.line = this.lines;
    this.bad.cause = cause;
  }

  /** Reads an id as IMDb writes it, up to the tab after it. */
  private quickKey(start: number, prefixCode: number): number {
    const { bytes } = this;
    this.idEnd = start;
    if (start + 3 >= bytes.length || this.words.getUint16(start, true) !== prefixCode) return NO_ID;
    let at = start + 2;
    let key = 1;
    for (let digit = bytes[at] - ZERO; digit >>> 0 < 10; digit = bytes[++at] - ZERO) {
      key = (Math.imul(key, 10) + digit) | 0;
    }
    this.idEnd = at;
    return bytes[at] === TAB && at > start + 2 && at <= start + 2 + QUICK_ID_DIGITS ? key : NO_ID;
  }

  /** Finds the line feed and counts the tabs before it, four bytes at a time: this is most of the work. */
  private findEnd(from: number): void {
    const { words, bytes } = this;
    let at = from;
    // One count for each of a word's four bytes; the multiplication below adds them up.
    let counts = 0;
    for (const last = bytes.length - 4; at <= last; at += 4) {
      const word = words.getInt32(at, true);
      const tabs = zeroBytes(word ^ 0x09090909);
      const feeds = zeroBytes(word ^ 0x0a0a0a0a);
      if (feeds !== 0) {
        const beforeFeed = (feeds - 1) & ~feeds;
        this.tabs = Math.imul((counts + (tabs & beforeFeed)) | 0, 0x01010101) >>> 24;
        this.end = at + ((32 - Math.clz32(beforeFeed)) >> 3);
        return;
      }
      counts = (counts + tabs) | 0;
    }
    this.tabs = Math.imul(counts, 0x01010101) >>> 24;
    for (; bytes[at] !== LF; at++) if (bytes[at] === TAB) this.tabs++;
    this.end = at;
  }

  /** The careful path, for a row that is long, padded, quoted, blank or bad. */
  private acceptIrregular(): boolean {
    const { columns } = this.layout;
    const row = this.bytes.subarray(this.start, this.end);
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

/** 1 in each byte of the word that is zero, and 0 in the others. */
function zeroBytes(word: number): number {
  return (~(((word & 0x7f7f7f7f) + 0x7f7f7f7f) | word) >>> 7) & 0x01010101;
}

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
