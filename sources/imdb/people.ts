import { ByteWriter } from "../../schemas/data/byte-writer.js";
import { isPlainId } from "../../schemas/data/ids.js";
import type { SpellingVisitor, Vocabulary } from "../../schemas/data/vocabulary.js";
import { BasketflowError } from "../../schemas/errors.js";
import { readError } from "../files/read-error.js";
import type { Filters } from "./filters.js";
import { IdIndex } from "./id-index.js";
import { addId, emptyIdSet, type IdSet, idOf, writeId } from "./ids.js";
import { NameSearch } from "./name-search.js";
import { NameTable } from "./name-table.js";
import type { TableReader, Tuning } from "./table-reader.js";

/** Searching for one name costs about as much as reading through this much of the file. */
const BYTES_PER_SEARCH = 8192;
/** A quote, the backslash of IMDb's null, and the `n` of an id. */
const WORTH_A_LOOK = [0x22, 0x5c, 0x6e];
const CSV_QUOTED = /^"((?:[^"]|"")*)"$/;

/** The people credited so far. Their names come from name.basics, which is searched, or else read through. */
export class People implements Vocabulary {
  readonly index: IdIndex = new IdIndex();
  private readonly reader: TableReader;
  private readonly filters: Filters;
  private readonly search: NameSearch | null = null;
  private searchesLeft: number = 0;
  private readonly found: Map<number, string> = new Map();
  private table: Promise<NameTable> | null = null;
  /** Set once nobody more will be credited. */
  isComplete: boolean = false;

  constructor(reader: TableReader, filters: Filters, tuning: Tuning) {
    this.reader = reader;
    this.filters = filters;
    if (reader.files.length !== 1) return;
    const [{ file, layout }] = reader.files;
    if (file.path === null || file.size === null || layout.reader !== "bytes") return;
    if (file.size <= tuning.searchNamesAbove) return;
    this.search = new NameSearch(file.path, file.size, layout);
    this.searchesLeft = file.size / BYTES_PER_SEARCH + 100;
  }

  get size(): number {
    return this.index.size;
  }

  id(item: number): string {
    return idOf(this.index.keyAt(item), "nm");
  }

  async labels(items: ArrayLike<number>): Promise<string[]> {
    if (this.table === null && this.searchFor(items)) {
      return Array.from(items, (item) => this.found.get(item) ?? this.id(item));
    }
    const [table, cell] = [await this.readAll(), new ByteWriter()];
    return Array.from(this.placesIn(table, items), (place, at) =>
      this.labelOf(items[at], table.write(place, cell.clear()).toString()),
    );
  }

  async spell(items: Int32Array, visit: SpellingVisitor): Promise<void> {
    const table = this.table === null && this.searchFor(items) ? null : await this.readAll();
    const [id, cell] = [new ByteWriter(), new ByteWriter()];
    const places = table === null ? [] : this.placesIn(table, items);
    for (let at = 0; at < items.length; at++) {
      const item = items[at];
      writeId(this.index.keyAt(item), "nm", id.clear());
      table?.write(places[at], cell.clear());
      if (table !== null && isPlainId(cell.bytes, 0, cell.length) && !WORTH_A_LOOK.includes(cell.bytes[0])) {
        visit(id, cell);
        continue;
      }
      const label = table === null ? (this.found.get(item) as string) : this.labelOf(item, cell.toString());
      visit(id, label === this.id(item) ? null : cell.clear().text(label));
    }
  }

  /**
   * A file that cannot be searched must be read in full, so start now, while the other two are being read.
   */
  readAhead(): void {
    if (this.search === null) void this.readAll();
  }

  /** Waits for whatever reading is under way, and throws what it met. */
  async settled(): Promise<void> {
    await this.table;
  }

  /** Whether all the items are now in `found`. */
  private searchFor(items: ArrayLike<number>): boolean {
    if (this.search === null || items.length - this.found.size > this.searchesLeft) return false;
    const missing = Array.from(items).filter((item) => !this.found.has(item));
    this.searchesLeft -= missing.length;
    if (missing.length === 0 || this.searchesLeft < 0) return missing.length === 0;
    try {
      const cells = this.search.findAll(missing.map((item) => this.id(item)));
      for (const [at, cell] of cells?.entries() ?? [])
        this.found.set(missing[at], this.labelOf(missing[at], cell));
      return cells !== null;
    } catch (error) {
      throw readError(this.reader.files[0].file.name, error);
    }
  }

  private readAll(): Promise<NameTable> {
    if (this.table !== null) return this.table;
    this.table = this.search !== null && this.isComplete ? this.readCredited() : this.read(this.reader, null);
    // The failure reaches whoever asks for a label, or for the end of the input.
    this.table.catch(() => {});
    return this.table;
  }

  /** Takes only the names that are needed, on every thread. A file that gives any trouble is read with care. */
  private async readCredited(): Promise<NameTable> {
    const people = emptyIdSet();
    for (let item = 0; item < this.size; item++) addId(people, this.index.keyAt(item));
    return this.read(this.reader.onTrial(), people).catch((error) => {
      if (!(error instanceof BasketflowError)) throw error;
      return this.read(this.reader, null);
    });
  }

  private async read(reader: TableReader, people: IdSet | null): Promise<NameTable> {
    const table = new NameTable();
    for await (const scanned of reader.scan({ kind: "names", filters: this.filters, people }))
      table.add(scanned);
    return table;
  }

  private placesIn(table: NameTable, items: ArrayLike<number>): Float64Array {
    return table.placesOf(new Float64Array(items).map((item) => this.index.keyAt(item)));
  }

  private labelOf(item: number, cell: string): string {
    const text = cell.trim();
    const name = text.startsWith('"') && this.reader.files[0].layout.reader !== "csv" ? unquoted(text) : text;
    return name === "" || name === "\\N" ? this.id(item) : name.normalize("NFC");
  }
}

/** IMDb's own quotes are part of the name. A CSV writer adds them only around a quote or a comma. */
function unquoted(text: string): string {
  const inner = CSV_QUOTED.exec(text)?.[1];
  return inner !== undefined && /[",]/.test(inner) ? inner.replaceAll('""', '"').trim() : text;
}
