import { BasketflowError } from "../../schemas/errors.js";
import { declaredSeparator, type SampleRow, SEPARATORS, sampleRows } from "../files/csv-dialect.js";
import type { Sniffed } from "./header.js";

const NUMBERS_ONLY = /^[\d \t\n]*$/;

/** Whether the text is FIMI's numbers, which need no closer look. */
export function isNumbersOnly(head: string): boolean {
  return NUMBERS_ONLY.test(head);
}

/** The whole lines that reach past this many characters. */
export function firstLines(head: string, length: number): string {
  return head.slice(0, head.indexOf("\n", length) + 1 || undefined);
}

/** The first rows, where a space stands for any run of spaces and tabs. */
export function basketRows(head: string, separator: string, most?: number): SampleRow[] {
  if (separator !== " ") return sampleRows(head, separator, most);
  return sampleRows(head.replace(/[ \t]+/g, " ").replace(/^ | $/gm, ""), " ", most);
}

/** The mark that separates the items of one file's baskets, or null when its start has none but spaces. */
export function markIn({ file, head }: Sniffed): string | null {
  if (isNumbersOnly(head)) return null;
  const declared = declaredSeparator(head);
  if (declared !== null) return declared;
  const lines = head
    .replace(/(?<![^\s,;|])"[^"]*(?:""[^"]*)*"/g, "_")
    .split("\n")
    .map((line) => line.trim());
  const linesWith = (mark: string): number => lines.filter((line) => line.includes(mark)).length;
  const [best, next] = SEPARATORS.map((mark) => ({ mark, count: linesWith(mark) })).sort(
    (a, b) => b.count - a.count,
  );
  const doubt = (cause: string): BasketflowError =>
    new BasketflowError("AMBIGUOUS_INPUT", `${file.name} ${cause}`);
  if (best.count === 0) {
    if (lines.every((line) => line === "" || !line.includes(" ")) && /^"[^",\n]*,[^"\n]*"$/m.test(head)) {
      throw doubt(
        "has whole lines in quotes, commas and all; pass --item-column 1 --item-separator ',' to take them apart, or --separator , to read each as one item",
      );
    }
    return null;
  }
  const rival =
    next.count * 2 > best.count && best.mark !== "\t"
      ? next.mark
      : best.count * 10 < linesWith(" ")
        ? " "
        : null;
  if (rival === null) return best.mark;
  const [one, other] = [best.mark, rival].map((mark) =>
    mark === " " ? "space" : mark === "\t" ? "tab" : `"${mark}"`,
  );
  throw doubt(`could be separated by ${one} or by ${other}; say which with --separator`);
}

/** Each file's separator. One with no mark follows the others if their items hold spaces, as its own may. */
export function basketSeparators(inputs: readonly Sniffed[]): string[] {
  const marks = inputs.map(markIn);
  if (!marks.includes(null)) return marks as string[];
  const spacedItems = marks.find(
    (mark, i) =>
      mark !== null &&
      sampleRows(inputs[i].head, mark).some(({ cells }) => cells.some((cell) => cell.includes(" "))),
  );
  return marks.map((mark, i) => mark ?? (isNumbersOnly(inputs[i].head) ? " " : (spacedItems ?? " ")));
}
