import { idFrom } from "../../schemas/data/ids.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import { timeFrom } from "../../schemas/data/time.js";
import { StringVocabulary } from "../../schemas/data/vocabulary.js";
import { listOf } from "../../schemas/options/fields.js";
import { ByteVocabulary, canonical, NO_ITEM } from "../batches/byte-vocabulary.js";
import type { Workbench } from "../batches/reader.js";
import { basketTooLarge, MAX_BASKET_ITEMS, RowFault } from "../files/limits.js";
import { quoted } from "../files/reading.js";

type Fields = Readonly<Record<string, unknown>>;

/** Takes baskets that are JavaScript values, whether parsed from a line of JSON or given by a program. */
export class BasketValues {
  readonly vocabulary: StringVocabulary = new StringVocabulary();
  private readonly bench: Workbench;
  private readonly fromProgram: boolean;
  private readonly timeField: string;
  private readonly ids: ByteVocabulary = new ByteVocabulary();
  /** Each basket's id plus one; zero where it has none of its own. */
  private idOfBasket: Int32Array = new Int32Array(0);
  private repeatedId: boolean = false;

  constructor(bench: Workbench, fromProgram: boolean) {
    this.bench = bench;
    this.fromProgram = fromProgram;
    this.timeField = listOf(bench.options.timeColumn)[0] ?? "time";
  }

  add(value: unknown): void {
    const { runs } = this.bench;
    const fields = isList(value) || typeof value !== "object" || value === null ? null : (value as Fields);
    const items = fields === null ? value : field(fields, "items");
    if (!isList(items))
      throw new RowFault('a basket must be an array of items, or an object with one under "items"');
    runs.dropOpenItems();
    let count = 0;
    for (const item of items) {
      if (++count > MAX_BASKET_ITEMS) throw basketTooLarge();
      // The vocabulary holds only canonical spellings, so a hit needs no more checks.
      const known = typeof item === "string" ? this.vocabulary.find(item) : undefined;
      if (known !== undefined) {
        runs.push(known);
        continue;
      }
      const text = textOf(item, "an item");
      if (text !== "") runs.push(this.vocabulary.intern(text));
    }
    const id = fields === null ? "" : idOf(field(fields, "id"));
    const time = this.timeOf(fields);
    if (id !== "") this.keepId(id, runs.nextOrdinal);
    runs.endBasket(time);
  }

  basketId(ordinal: number): string | null {
    const id = (this.idOfBasket[ordinal] ?? 0) - 1;
    return id === NO_ITEM ? null : this.ids.id(id);
  }

  private timeOf(fields: Fields | null): number {
    const { times, clock } = this.bench;
    const value = times === null || fields === null ? null : field(fields, this.timeField);
    if (times === null || value === undefined || value === null) return Number.NaN;
    if (typeof value === "string") return times.read(value);
    // A program's number is JavaScript's own time, in milliseconds, or else a year.
    if (typeof value === "number" && (!this.fromProgram || (clock === "year" && value < 10_000)))
      return times.read(value);
    const instant = timeFrom(value);
    if (instant === null) throw new RowFault("the time must be a valid date, as text or as a number");
    // A Date drops any fraction of a millisecond.
    return times.fromDate(new Date(instant));
  }

  /** A repeat gets a suffix, so that no later stage can take two baskets for one. */
  private keepId(text: string, ordinal: number): void {
    const known = this.ids.size;
    let id = this.ids.intern(text);
    if (id < known && !this.repeatedId) {
      this.repeatedId = true;
      const cure = "to join rows by id, give them as a table";
      this.bench.reading.warnings.add(
        `ids such as ${quoted(text)} repeat, and each was counted as its own basket; ${cure}`,
      );
    }
    for (let suffix = ordinal; id < known; suffix++) id = this.ids.intern(`${text}#${suffix}`);
    this.idOfBasket = withRoom(this.idOfBasket, ordinal + 1);
    this.idOfBasket[ordinal] = id + 1;
  }
}

function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || value instanceof Set;
}

/** The field of this name, in any case. */
function field(fields: Fields, name: string): unknown {
  return (
    fields[name] ??
    fields[Object.keys(fields).find((key) => key.toLowerCase() === name.toLowerCase()) ?? name]
  );
}

/** An id only names its basket, so one that JSON has rounded is dropped and does not stop the run. */
function idOf(value: unknown): string {
  return isInexact(value) ? "" : textOf(value, "an id");
}

function textOf(value: unknown, what: string): string {
  if (typeof value === "string") return canonical(value);
  if (value === null || value === undefined) return "";
  if (typeof value === "bigint") return canonical(String(value));
  if (isInexact(value)) throw new RowFault(`${what} is a number too large to be exact (write it in quotes)`);
  const id = idFrom(value);
  if (id === null) throw new RowFault(`${what} must be a string or a number, not ${kindOf(value)}`);
  return id;
}

function isInexact(value: unknown): boolean {
  return typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;
}

function kindOf(value: unknown): string {
  if (Array.isArray(value)) return "an array";
  if (typeof value === "object") return "an object";
  return typeof value === "function" ? "a function" : String(value);
}
