/** The one spelling of an item's or a basket's id: trimmed, with its accents composed. */
export function canonicalId(text: string): string {
  return text.trim().normalize("NFC");
}

/** The id that a string or a finite number stands for, so that `7` and `"7"` are one item. Otherwise null. */
export function idFrom(value: unknown): string | null {
  if (typeof value === "string") return canonicalId(value);
  return Number.isFinite(value) ? String(value) : null;
}
