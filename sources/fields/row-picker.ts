import { withPlainSpaces } from "../../schemas/data/ids.js";
import { canonical } from "../batches/byte-vocabulary.js";
import { basketTooLarge, MAX_BASKET_ITEMS, RowFault } from "../files/limits.js";
import { splitWords } from "../words/split-words.js";
import type { Fields } from "./choose-fields.js";
import { textOf } from "./field-text.js";
import { testOf } from "./filters.js";
import { depthOf, entriesOf, follow, misfit, type Path, type Root, sharedDepth, valuesAt } from "./paths.js";

const MIDNIGHT_BEFORE_A_TIME = /[T ]0?0:00(?::00(?:\.0+)?)?Z?(?= \d\d?:\d\d)/;

/** What a path may begin with. A file's records have only a value. */
export type Roots = Readonly<Partial<Record<Root, unknown>>>;

/** Items that share a basket and a time. */
export interface PickedRow {
  /** Null where the record is the basket. */
  readonly basket: string | null;
  /** As the record has it, or null. */
  readonly time: string | number | Date | null;
  /** The value of `Fields.day`. */
  readonly day?: unknown;
  /** Its items end here in `ids`, and begin where those of the row before end. */
  readonly end: number;
}

export interface Picked {
  readonly rows: PickedRow[];
  readonly ids: string[];
  readonly labels: (string | null)[];
  /** How many places that should have held an item did not. */
  itemless: number;
}

/** Takes the rows out of a record, going down through the lists that hold its items. */
export class RowPicker {
  /** The values of --without that have matched. */
  readonly dropped: Set<string> = new Set();
  /** At each depth, the tests that an entry must pass. */
  private readonly tests: (() => boolean)[][];
  private readonly rowDepth: number;
  /** The entry that is being read, of each list on the way to the items. The record has depth 0. */
  private readonly scopes: unknown[] = [];
  private roots: Roots = {};
  private picked: Picked = { rows: [], ids: [], labels: [], itemless: 0 };
  /** Whether there is a row, though it may have no items. */
  private hasRow: boolean = false;
  /** The last id that was made of several fields. The next row mostly has the same. */
  private joined: { readonly parts: readonly string[]; readonly id: string } = { parts: [], id: "" };

  constructor(private readonly fields: Fields) {
    const { item, filters, baskets, times } = fields;
    this.rowDepth = Math.max(0, ...[...baskets, ...times].map(depthOf));
    this.tests = item.legs.map(() => []);
    for (const filter of filters) {
      const { path, comparison } = filter;
      const [depth, test] = [sharedDepth(path, item), testOf(filter, path, fields.zone)];
      const all = (): unknown[] => valuesAt(this.scopeOf(path, depth), path, depth);
      // In a list of its own, any entry will do, and none may be what `!=` names.
      const inList = (): boolean => (comparison === "!=" ? all().every(test) : all().some(test));
      this.tests[depth].push(depth === depthOf(path) ? () => test(this.valueOf(path)) : inList);
    }
  }

  /** Throws a RowFault, or a RoundedNumber, for a record that is at fault anywhere. */
  pick(roots: Roots): Picked {
    this.roots = roots;
    this.picked = { rows: [], ids: [], labels: [], itemless: 0 };
    this.visit(0);
    return this.picked;
  }

  private visit(depth: number): void {
    for (const test of this.tests[depth]) if (!test()) return;
    const { item } = this.fields;
    if (depth === this.rowDepth) this.hasRow = false;
    const value = follow(this.scopeOf(item, depth), item.legs[depth], item);
    if (depth < depthOf(item)) this.visitEach(entriesOf(value, item), depth + 1);
    // A list of plain values needs no `[]`.
    else if (!Array.isArray(value)) this.take(value);
    else if (value.length === 0) this.hasRow = true;
    else for (const entry of value) this.take(entry);
    if (depth === this.rowDepth && this.hasRow) this.endRow();
  }

  private visitEach(entries: readonly unknown[] | null, depth: number): void {
    if (entries === null) this.picked.itemless++;
    else if (entries.length === 0) this.hasRow = true;
    for (const entry of entries ?? []) {
      this.scopes[depth] = entry;
      this.visit(depth);
    }
  }

  private take(value: unknown): void {
    const { item, itemSeparator, label, words } = this.fields;
    if (words !== null && value !== null && value !== undefined) {
      if (typeof value !== "string") throw misfit(item, value);
      this.hasRow = true;
      for (const word of splitWords(value, words.language).map((word) => canonical(word)))
        if (!words.stopWords?.has(word)) this.add(word, null);
      return;
    }
    if (itemSeparator !== null && typeof value === "string" && value.trim() !== "") {
      for (const part of value.split(itemSeparator))
        if (part.trim() !== "") this.add(this.textOf(part, item), null);
      return;
    }
    const id = this.textOf(value, item);
    if (id === "") this.picked.itemless++;
    else this.add(id, (label && this.textOf(this.valueOf(label), label)) || null);
  }

  private add(id: string, own: string | null): void {
    const { without, names } = this.fields;
    const { ids, labels } = this.picked;
    const label = names?.get(id) ?? own;
    this.hasRow = true;
    if (without.size > 0) {
      const matched = [id, label ?? id].map(withPlainSpaces).filter((name) => without.has(name));
      for (const name of matched) this.dropped.add(name);
      if (matched.length > 0) return;
    }
    if (ids.push(id) > MAX_BASKET_ITEMS) throw basketTooLarge();
    labels.push(label === id ? null : label);
  }

  private endRow(): void {
    const { rows, ids } = this.picked;
    rows.push({ basket: this.basket(), time: this.time(), day: this.day(), end: ids.length });
  }

  private basket(): string | null {
    const { baskets } = this.fields;
    if (baskets.length === 0) return null;
    const parts = baskets.map((path) => this.textOf(this.valueOf(path), path));
    if (parts.includes(""))
      throw new RowFault(`the row has no basket id in ${baskets[parts.indexOf("")].text}`);
    if (parts.length === 1) return parts[0];
    if (parts.some((part, at) => part !== this.joined.parts[at]))
      this.joined = { parts, id: canonical(JSON.stringify(parts), this.fields.keepsSpaces) };
    return this.joined.id;
  }

  private time(): PickedRow["time"] {
    const { times } = this.fields;
    if (times.length === 0) return null;
    if (times.length > 1)
      return times
        .map((path) => this.partOfTime(path))
        .join(" ")
        .replace(MIDNIGHT_BEFORE_A_TIME, "");
    return asTime(this.valueOf(times[0]), times[0]);
  }

  private day(): unknown {
    const { day } = this.fields;
    try {
      return day === null ? undefined : this.valueOf(day.place);
    } catch {
      return undefined;
    }
  }

  /** A day that is typed as a date goes with a time of day as any other does. */
  private partOfTime(path: Path): string {
    const value = this.valueOf(path);
    return value instanceof Date ? textOf(value, path).replace("T00:00:00.000Z", "") : textOf(value, path);
  }

  private textOf(value: unknown, path: Path): string {
    return textOf(value, path, this.fields.keepsSpaces);
  }

  private valueOf(path: Path): unknown {
    const depth = depthOf(path);
    return follow(this.scopeOf(path, depth), path.legs[depth], path);
  }

  private scopeOf({ root }: Path, depth: number): unknown {
    return depth === 0 ? this.roots[root] : this.scopes[depth];
  }
}

export function asTime(value: unknown, path: Path): PickedRow["time"] {
  if (value === null || value === undefined) return null;
  if (typeof value === "number" || value instanceof Date) return value;
  if (typeof value === "string" || typeof value === "bigint") return String(value);
  throw misfit(path, value);
}
