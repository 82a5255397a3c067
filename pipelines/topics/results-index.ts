import { withRoom } from "../../schemas/data/item-lists.js";
import { END_KEY, endOfKey, isWindowKey } from "../../schemas/wire/records.js";
import type { PublishedRecord } from "../../schemas/wire/updates.js";

/** Which numbers have come, of one kind of a window's records. */
class Seen {
  count: number = 0;
  private flags: Uint8Array = new Uint8Array(0);

  /** `due` is how many there are, where their keys say. */
  constructor(readonly due: number) {}

  add(number: number): void {
    this.flags = withRoom(this.flags, number + 1);
    if (this.flags[number] === 0) this.count++;
    this.flags[number] = 1;
  }
}

interface Entry {
  readonly firstOffset: number;
  readonly kinds: Map<string, Seen>;
  closing: PublishedRecord | null;
}

export interface IndexedWindow {
  readonly key: string;
  readonly previous: string;
  readonly hasFailed: boolean;
  /** Whether it can be read without the window before. */
  readonly isWhole: boolean;
}

const ROW_KEY = /^(all|-?\d+)\/(itemset|rule|whole|changes)\/(\d{1,9})(?:\/(\d+))?$/;

/** Says, from the keys of a stretch of a results topic, which windows can be read and from where. */
export class ResultsIndex {
  private readonly entries: Map<string, Entry> = new Map();
  hasEnded: boolean = false;

  /** `decode` is called for the records that close something. */
  add(key: string, offset: number, decode: () => PublishedRecord | null): void {
    const [, window = key, kind, number, parts] = ROW_KEY.exec(key) ?? [];
    if (key === END_KEY) this.hasEnded = true;
    if (!isWindowKey(window)) return;
    const entry = this.entries.get(window) ?? { firstOffset: offset, kinds: new Map(), closing: null };
    this.entries.set(window, entry);
    if (kind === undefined) entry.closing = decode() ?? entry.closing;
    else
      (entry.kinds.get(kind) ?? entry.kinds.set(kind, new Seen(Number(parts))).get(kind)).add(Number(number));
  }

  hasClosed(key: string): boolean {
    return key === END_KEY ? this.hasEnded : (this.entries.get(key)?.closing ?? null) !== null;
  }

  /** The record that closes the latest window. */
  latest(): PublishedRecord | null {
    return this.entries.get(this.latestKey())?.closing ?? null;
  }

  /** The windows up to the latest that are all there, oldest first. */
  chain(): IndexedWindow[] {
    const windows: IndexedWindow[] = [];
    for (
      let window = this.describe(this.latestKey());
      window !== null;
      window = this.describe(window.previous)
    )
      windows.push(window);
    return windows.reverse();
  }

  /** From where every window after this one can be read. */
  offsetAfter(key: string): number {
    let first = Infinity;
    for (const [window, { firstOffset }] of this.entries)
      if (endOfKey(window) > endOfKey(key)) first = Math.min(first, firstOffset);
    return first;
  }

  forgetUpTo(key: string): void {
    for (const window of this.entries.keys())
      if (endOfKey(window) <= endOfKey(key)) this.entries.delete(window);
  }

  private latestKey(): string {
    let latest = "";
    for (const [key, { closing }] of this.entries)
      if (closing !== null && endOfKey(key) > endOfKey(latest)) latest = key;
    return latest;
  }

  private describe(key: string): IndexedWindow | null {
    const { kinds, closing } = this.entries.get(key) ?? {};
    if (!kinds || !closing?.totals) return null;
    const { itemsets, rules, failure } = closing.totals;
    const has = (kind: string, due = kinds.get(kind)?.due ?? 1): boolean =>
      (kinds.get(kind)?.count ?? 0) >= due;
    const isWhole = "parts" in closing ? has("whole") : has("itemset", itemsets) && has("rule", rules ?? 0);
    return isWhole || has("changes")
      ? { key, previous: closing.previous, hasFailed: failure !== null, isWhole }
      : null;
  }
}
