import stringWidth from "string-width";

const NARROW = /^[\x20-\x7e\xa0-\xac\xae-\u02ff–→∞]*$/;

/** Character cells on a terminal. Most text is Latin, and is spared the slow split into graphemes. */
export function widthOf(text: string): number {
  return NARROW.test(text) ? text.length : stringWidth(text);
}

/** Where a line may break, from best to worst: between names, between words, between characters. */
const SPLITS: readonly ((text: string) => string[])[] = [
  (text: string): string[] => text.split(/(?<= [+·] )/),
  (text: string): string[] => text.split(/(?<= )/),
  (text: string): string[] => Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment),
];

function piecesOf(text: string, width: number, level: number): string[] {
  if (level === SPLITS.length || widthOf(text.trimEnd()) <= width) return [text];
  return SPLITS[level](text).flatMap((piece) => piecesOf(piece, width, level + 1));
}

/** Breaks text into lines of at most `width` cells, and loses none of it. */
export function wrap(text: string, width: number): string[] {
  if (width === Infinity) return [text];
  const lines = [""];
  for (const piece of piecesOf(text, width, 0)) {
    const line = lines[lines.length - 1];
    if (line === "" || widthOf((line + piece).trimEnd()) <= width) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  return lines.map((line) => line.trimEnd());
}
