import { withRoom } from "../../schemas/data/item-lists.js";
import { MAX_ITEM_BYTES } from "../files/limits.js";
import { quoted } from "../files/reading.js";
import { damageIn } from "../files/text-blocks.js";
import { CellMeanings } from "./cell-meanings.js";
import { type Filters, needsYears, type WordFilter } from "./filters.js";
import { hasId, type IdSet, NO_ID } from "./ids.js";
import { columnAt, type Layout } from "./layout.js";
import { type BadRows, RowCursor } from "./row-cursor.js";

export const UNWANTED = -1;
export const NO_YEAR = -2;
const WANTED = 0;
const DAMAGED = -3;
/** IMDb's null, and what spreadsheets, pandas and R make of it. */
const NULL = /^(\\{1,2}N|NA|N\/A|#N\/A|NaN|null|)$/i;
const MOST_WORDS_NOTED = 200;

/** What to take from a file. It is plain data, so that other threads can do the same. */
export type Scan = { readonly filters: Filters } & (
  | { readonly kind: "titles" | "professions" }
  | { readonly kind: "names"; readonly people: IdSet | null }
  | { readonly kind: "credits"; readonly titles: TitleSets | null; readonly people: IdSet | null }
);

export interface TitleSets {
  readonly listed: IdSet;
  readonly wanted: IdSet;
}

/** What one block of lines held. */
export interface Scanned {
  /**
   * A key and a value for each row that was kept. For `titles`: a title, and its year, NO_YEAR or UNWANTED.
   * For `credits`: a title and a person. For `professions`: a person. For `names`: a person and a place in `text`.
   */
  readonly pairs: Float64Array;
  /** Names, each ended by a line feed. */
  readonly text: Uint8Array;
  readonly lines: number;
  readonly rows: number;
  /** Credits whose title is not in title.basics. */
  readonly orphans: number;
  readonly bad: BadRows;
  /** The words that this scanner had not met before. */
  readonly words: readonly (readonly [WordFilter, string])[];
}

/** Turns blocks of whole lines into numbers. Blocks may come in any order, and one never affects another. */
export class Scanner {
  private readonly scan: Scan;
  private readonly layout: Layout;
  private readonly years: CellMeanings = new CellMeanings(yearOf);
  private readonly matchers: Partial<Record<WordFilter, CellMeanings>> = {};
  private pairs: Float64Array = new Float64Array(1024);
  private used: number = 0;
  private text: Uint8Array = new Uint8Array(0);
  private textUsed: number = 0;
  private orphans: number = 0;
  private words: [WordFilter, string][] = [];

  constructor(scan: Scan, layout: Layout) {
    this.scan = scan;
    this.layout = layout;
  }

  read(block: Buffer): Scanned {
    const { scan } = this;
    const row = new RowCursor(block, this.layout);
    this.used = this.textUsed = this.orphans = 0;
    this.words = [];
    if (scan.kind === "credits") this.readCredits(row, scan.titles, scan.people);
    else if (scan.kind === "titles") this.readTitles(row);
    else if (scan.kind === "names") this.readNames(row, scan.people);
    else this.readProfessions(row);
    return {
      pairs: this.pairs.slice(0, this.used),
      text: this.text.slice(0, this.textUsed),
      lines: row.lines,
      rows: row.lines - row.otherLines,
      orphans: this.orphans,
      bad: row.bad,
      words: this.words,
    };
  }

  private readCredits(row: RowCursor, titles: TitleSets | null, people: IdSet | null): void {
    const categories = this.matcher("categories");
    const categoryColumn = columnAt(this.layout, "category");
    const personColumn = columnAt(this.layout, "nconst");
    while (row.next()) {
      if (titles !== null && !hasId(titles.wanted, row.key)) {
        if (!hasId(titles.listed, row.key)) this.orphans++;
        continue;
      }
      if (meaningOf(row, categoryColumn, categories, "category") !== WANTED) continue;
      const cell = row.cellStart(personColumn);
      const person = row.personAt(cell);
      if (person !== NO_ID) {
        if (people === null || hasId(people, person)) this.keep(row.key, person);
      } else if (!NULL.test(row.cellText(cell))) {
        row.reject(`${quoted(row.cellText(cell))} is not an id such as nm0000001`);
      }
    }
  }

  private readTitles(row: RowCursor): void {
    const { filters } = this.scan;
    const types = this.matcher("titleTypes");
    const genres = filters.genres.length > 0 ? this.matcher("genres") : null;
    const typeColumn = columnAt(this.layout, "titleType");
    const genresColumn = columnAt(this.layout, "genres");
    const yearColumn = needsYears(filters) ? columnAt(this.layout, "startYear") : -1;
    const [first, last] = filters.years ?? [NO_YEAR, 9999];
    while (row.next()) {
      let value = meaningOf(row, typeColumn, types, "titleType");
      if (value === WANTED && genres !== null) value = meaningOf(row, genresColumn, genres, "list of genres");
      if (value === WANTED && yearColumn >= 0) {
        value = meaningOf(row, yearColumn, this.years, "startYear");
        if (value < first || value > last) value = UNWANTED;
      }
      this.keep(row.key, value === DAMAGED ? UNWANTED : value);
    }
  }

  private readProfessions(row: RowCursor): void {
    const professions = this.matcher("professions");
    const column = columnAt(this.layout, "primaryProfession");
    while (row.next()) {
      if (meaningOf(row, column, professions, "list of professions") === WANTED) this.keep(row.key, 0);
    }
  }

  private readNames(row: RowCursor, people: IdSet | null): void {
    const { bytes } = row;
    const column = columnAt(this.layout, "primaryName");
    const damaged = damageIn(bytes) !== null;
    this.text = withRoom(this.text, bytes.length);
    const { text } = this;
    const textWords = new DataView(text.buffer);
    while (row.next()) {
      if (people !== null && !hasId(people, row.key)) continue;
      const start = row.cellStart(column);
      const length = row.cellEnd(start) - start;
      const damage = damaged ? damageIn(bytes.subarray(start, start + length)) : null;
      if (damage !== null || length > MAX_ITEM_BYTES) {
        row.reject(damage?.message ?? `the name is over the limit of ${MAX_ITEM_BYTES} bytes`);
        continue;
      }
      const used = this.textUsed;
      let copied = 0;
      for (; copied + 4 <= length; copied += 4) {
        textWords.setInt32(used + copied, row.words.getInt32(start + copied, true), true);
      }
      for (; copied < length; copied++) text[used + copied] = bytes[start + copied];
      text[used + length] = 10;
      this.textUsed = used + length + 1;
      this.keep(row.key, used);
    }
  }

  private keep(key: number, value: number): void {
    if (this.used === this.pairs.length) this.pairs = withRoom(this.pairs, this.used + 2);
    this.pairs[this.used++] = key;
    this.pairs[this.used++] = value;
  }

  /** Tells whether a cell, or any word of a list in it, is one that the filter asks for. */
  private matcher(filter: WordFilter): CellMeanings {
    const asked = this.scan.filters[filter].map((word) => word.toLowerCase());
    const met = new Set<string>();
    this.matchers[filter] ??= new CellMeanings((text) => {
      if (/[\p{Cc}\ufffd]/u.test(text)) return DAMAGED;
      const words = NULL.test(text) ? [] : text.split(",").map((word) => word.trim());
      for (const word of words) {
        if (met.has(word) || (met.size >= MOST_WORDS_NOTED && !asked.includes(word.toLowerCase()))) continue;
        met.add(word);
        this.words.push([filter, word]);
      }
      return words.some((word) => asked.includes(word.toLowerCase())) ? WANTED : UNWANTED;
    });
    return this.matchers[filter];
  }
}

function meaningOf(row: RowCursor, column: number, meanings: CellMeanings, what: string): number {
  const start = row.cellStart(column);
  const meaning = meanings.at(row, start);
  if (meaning === DAMAGED) row.reject(`${quoted(row.cellText(start))} is not a ${what}`);
  return meaning;
}

/** pandas writes a column of years with gaps as `1994.0`. */
function yearOf(text: string): number {
  if (NULL.test(text)) return NO_YEAR;
  return /^\d{1,4}([.,]0{1,2})?$/.test(text) ? Number.parseInt(text, 10) : DAMAGED;
}
