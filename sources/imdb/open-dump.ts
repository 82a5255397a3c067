import type { Clock, InputSummary, ReadContext, Source, SourceBatch } from "../../schemas/data/input.js";
import type { InputOptions } from "../../schemas/options/input.js";
import { describeSeparator } from "../files/csv-dialect.js";
import { closeAll } from "../files/input-file.js";
import { Reading } from "../files/reading.js";
import { columnsNeeded, type Filters, filtersOf } from "./filters.js";
import { addId, emptyIdSet, type IdSet } from "./ids.js";
import { layoutOf, type TableFile } from "./layout.js";
import type { Dump } from "./locate.js";
import { People } from "./people.js";
import { TableReader, TUNING, type Tuning } from "./table-reader.js";
import { TABLES, type Table } from "./tables.js";
import { Titles } from "./titles.js";

/** Credits are gathered into batches of about this many, since a block of the file may keep only a few. */
const BATCH_CREDITS = 16_384;

/** Opens the dump as baskets: titles, with the people whom they credit as items. */
export async function openDump(
  dump: Dump,
  options: InputOptions,
  context: ReadContext,
  tuning: Tuning = TUNING,
): Promise<Source> {
  try {
    const filters = filtersOf(options, dump);
    const files: TableFile[] = [];
    for (const table of TABLES) {
      for (const file of dump.files[table]) {
        files.push({ file, layout: await layoutOf(file, table, columnsNeeded(table, filters), options) });
      }
    }
    return new DumpSource(files, dump.ignored, filters, options, context, tuning);
  } catch (error) {
    await closeAll(Object.values(dump.files).flat());
    throw error;
  }
}

class DumpSource implements Source {
  readonly clock: Clock;
  readonly batches: AsyncGenerator<SourceBatch>;
  readonly vocabulary: People;
  private readonly filters: Filters;
  private readonly ignored: readonly string[];
  private readonly titles: Titles;
  private readonly basics: TableReader;
  private readonly principals: TableReader;
  private readonly names: TableReader;
  private readonly professions: TableReader;
  private readonly closing: AbortController = new AbortController();
  private readonly forgetSignal: () => void;
  private orphans: number = 0;

  constructor(
    files: readonly TableFile[],
    ignored: readonly string[],
    filters: Filters,
    options: InputOptions,
    { threads, signal }: ReadContext,
    tuning: Tuning,
  ) {
    const abort = (): void => this.closing.abort(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    this.forgetSignal = (): void => signal?.removeEventListener("abort", abort);
    // Each file has its own tallies and warnings, so that the report does not depend on which is read faster.
    const readerOf = (table: Table): TableReader => {
      const parts = files.filter(({ layout }) => layout.table === table);
      return new TableReader(parts, new Reading(options, this.closing.signal), threads, tuning);
    };
    this.basics = readerOf("title.basics");
    this.principals = readerOf("title.principals");
    this.names = readerOf("name.basics");
    this.professions = readerOf("name.basics");
    this.filters = filters;
    this.ignored = ignored;
    this.clock = filters.clock;
    this.titles = new Titles(filters.clock === "year");
    this.vocabulary = new People(this.names, filters, tuning);
    this.batches = this.read();
  }

  basketId(ordinal: number): string | null {
    return this.titles.basketId(ordinal);
  }

  summary(): InputSummary {
    const { basics, principals, names, professions } = this;
    const warnings = [basics, principals, professions, names].flatMap(({ reading }) => [...reading.warnings]);
    return {
      format: "imdb",
      description: this.description(),
      rows: principals.rows,
      skippedRows:
        basics.reading.skippedRows +
        principals.reading.skippedRows +
        Math.max(names.reading.skippedRows, professions.reading.skippedRows),
      progress: principals.progress,
      warnings: [...new Set([...this.warnings(), ...warnings])],
    };
  }

  async close(): Promise<void> {
    this.forgetSignal();
    this.closing.abort();
    await closeAll(this.files().map(({ file }) => file));
    await Promise.allSettled([this.batches.return(undefined), this.vocabulary.settled()]);
  }

  private async *read(): AsyncGenerator<SourceBatch> {
    const { filters, principals } = this;
    const people = filters.professions.length > 0 ? await this.peopleByProfession() : null;
    this.vocabulary.readAhead();
    await this.listTitles();
    const titles = this.basics.files.length > 0 ? this.titles.sets : null;
    let blocks: Float64Array[] = [];
    let credits = 0;
    for await (const { pairs, orphans } of principals.scan({ kind: "credits", filters, titles, people })) {
      this.orphans += orphans;
      if (pairs.length > 0) blocks.push(pairs);
      credits += pairs.length / 2;
      if (credits < BATCH_CREDITS) continue;
      yield this.titles.batchOf(blocks, this.vocabulary.index);
      blocks = [];
      credits = 0;
    }
    if (credits > 0) yield this.titles.batchOf(blocks, this.vocabulary.index);
    this.vocabulary.isComplete = true;
    principals.checkFilter("categories", filters.categories);
    await this.vocabulary.settled();
  }

  private async listTitles(): Promise<void> {
    const { filters, basics } = this;
    if (basics.files.length === 0) return;
    for await (const { pairs } of basics.scan({ kind: "titles", filters })) this.titles.list(pairs);
    basics.checkFilter("titleTypes", filters.titleTypes);
    basics.checkFilter("genres", filters.genres);
  }

  private async peopleByProfession(): Promise<IdSet> {
    const { filters, professions } = this;
    const people = emptyIdSet();
    for await (const { pairs } of professions.scan({ kind: "professions", filters })) {
      for (let i = 0; i < pairs.length; i += 2) addId(people, pairs[i]);
    }
    professions.checkFilter("professions", filters.professions);
    return people;
  }

  private files(): TableFile[] {
    return [...this.principals.files, ...this.basics.files, ...this.names.files];
  }

  private description(): string {
    const alone = this.files().length === this.principals.files.length;
    const forms = [
      ...[this.principals, this.basics, this.names].flatMap(({ reading }) => [...reading.encodings]),
      ...this.files().flatMap(({ layout }) => [
        ...(layout.separator === "\t" ? [] : [describeSeparator(layout.separator)]),
        ...(layout.hasHeader ? [] : ["no header row"]),
      ]),
    ];
    return [alone ? "imdb, title.principals alone" : "imdb", ...new Set(forms)].join(", ");
  }

  private *warnings(): Generator<string> {
    if (this.basics.files.length === 0) {
      yield "without title.basics, titles cannot be filtered by type: episodes and shorts count as well as films";
    }
    if (this.names.files.length === 0) yield "without name.basics, people are shown by their ids";
    if (this.orphans > 0) {
      const rows = this.orphans === 1 ? "1 row" : `${this.orphans} rows`;
      yield `left out ${rows} of title.principals whose title is not in title.basics`;
    }
    if (this.ignored.length > 0) {
      const more = this.ignored.length > 3 ? ` and ${this.ignored.length - 3} more` : "";
      yield `not read, being no part of the dump: ${this.ignored.slice(0, 3).join(", ")}${more}`;
    }
  }
}
