const SPACE = 0x20;
const NO_BREAK_SPACES = /[\u00a0\u2007\u202f]/g;

/** The one spelling of an item's or a basket's id: trimmed, with plain spaces, and its accents composed. */
export function canonicalId(text: string): string {
  return withPlainSpaces(text).trim().normalize("NFC");
}

export function hasNoBreakSpace(text: string): boolean {
  return text.search(NO_BREAK_SPACES) >= 0;
}

export function withPlainSpaces(text: string): string {
  return text.replace(NO_BREAK_SPACES, " ");
}

/** The id that a string or a finite number stands for, so that `7` and `"7"` are one item. Otherwise null. */
export function idFrom(value: unknown): string | null {
  if (typeof value === "string") return canonicalId(value);
  return Number.isFinite(value) ? String(value) : null;
}

/**
 * Whether these bytes are sure to be the UTF-8 of an id that `canonicalId` leaves as it is: not empty, with
 * no blank at either end, and wholly below U+0300, where the accents that compose begin.
 */
export function isPlainId(bytes: Uint8Array, start: number, end: number): boolean {
  if (start === end || bytes[start] <= SPACE || bytes[end - 1] <= SPACE) return false;
  for (let at = start; at < end; at++) {
    const lead = bytes[at];
    if (lead < 0x80) continue;
    // C2 is left out, as it begins the no-break space.
    if (lead < 0xc3 || lead > 0xcb || ++at === end || (bytes[at] & 0xc0) !== 0x80) return false;
  }
  return true;
}
