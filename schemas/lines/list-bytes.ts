import { safeCsv, safeText } from "../data/safe-text.js";
import type { LineShape } from "./itemset-lines.js";
import { Phrases } from "./phrases.js";

const QUOTE = 34;
const APOSTROPHE = 39;
/** What a name asks of the field of CSV that it is in. */
const [QUOTED, GUARDED_ALONE, GUARDED_FIRST] = [1, 2, 4];

/** Writes lists of items by these names. */
export class ListBytes {
  /** Each is followed by the separator. */
  readonly names: Phrases = new Phrases();
  /** Null if no name asks anything. */
  readonly needs: Uint8Array | null;

  constructor(names: readonly string[], { name, separator, isCsv }: LineShape) {
    const texts = names.map((text) => name(text));
    for (const text of texts)
      this.names.add((isCsv ? safeText(text).replaceAll('"', '""') : text) + separator);
    const needs = isCsv ? Uint8Array.from(texts, (text) => needsOf(text, separator)) : null;
    this.needs = needs?.some((need) => need > 0) ? needs : null;
  }

  /** Returns the place after the list. */
  write(items: Int32Array, size: number, out: DataView, start: number): number {
    const { needs } = this;
    if (needs === null) return this.names.writeEach(items, size, out, start) - 1;
    let [at, all] = [start, 0];
    for (let index = 0; index < size; index++) all |= needs[items[index]];
    if (all & QUOTED) out.setUint8(at++, QUOTE);
    if (needs[items[0]] & (size === 1 ? GUARDED_ALONE : GUARDED_FIRST)) out.setUint8(at++, APOSTROPHE);
    at = this.names.writeEach(items, size, out, at) - 1;
    if (all & QUOTED) out.setUint8(at++, QUOTE);
    return at;
  }
}

function needsOf(name: string, separator: string): number {
  const isGuarded = (field: string): boolean => /^"?'/.test(safeCsv(field)) && !field.startsWith("'");
  const quoted = safeCsv(name).startsWith('"') ? QUOTED : 0;
  return quoted | (isGuarded(name) ? GUARDED_ALONE : 0) | (isGuarded(name + separator) ? GUARDED_FIRST : 0);
}
