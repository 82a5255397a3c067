// Control codes, line separators, and the marks that reorder the text around them.
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029\ufffe\uffff]|\p{Cs}/gu;
const FORMULA = /^\s*[=+\-@＝＋－＠]/;
const NUMBER = /^[+-]?\d+(\.\d+)?$/;

function asEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Text that a terminal only shows: whatever it would obey is spelled out, as `\u001b`. */
export function safeText(text: string): string {
  return text.replace(UNSAFE, asEscape);
}

/** JSON that parses back to the same value, and is as safe on a terminal as `safeText`. */
export function safeJson(value: unknown): string {
  return safeText(JSON.stringify(value));
}

/** One CSV field. A leading apostrophe keeps a spreadsheet from running it as a formula. */
export function safeCsv(text: string): string {
  const shown = safeText(text);
  const inert = FORMULA.test(shown) && !NUMBER.test(shown) ? `'${shown}` : shown;
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Text for an HTML or SVG element or attribute. */
export function safeMarkup(text: string): string {
  return safeText(text).replace(/[&<>"']/g, (character: string): string => `&#${character.charCodeAt(0)};`);
}

/** For a search, which minds neither case nor accents. */
export function folded(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();
}
