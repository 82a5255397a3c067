import { basketTooLarge, MAX_BASKET_ITEMS } from "../files/limits.js";

const CLOSING: Readonly<Record<string, string>> = { "[": "]", "(": ")", "{": "}" };
const OPENING = /\s*(?:(?:c|list|set|frozenset|array)\s*(?=\())?([[({])/y;
const STRING = /\s*u?(["'])((?:(?!\1)[^\\]|\\.)*)\1/sy;
/** How Python prints one value of a library's type, such as `np.int64(7)`. */
const SCALAR = /\s*(?:(?:np|numpy)\.\w+|Decimal|UUID)\(/y;
const BARE = /(?:[^,:[\](){}]+|:(?!\s)|\([^[\](){}]*\))*/y;
const SIGN = /\s*(.?)/sy;
const ESCAPE = /\\(?:x([\da-f]{2})|u([\da-f]{4})|U([\da-f]{8})|(.))/gis;
const CONTROLS: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r" };
/** How R, pandas and databases write that there is nothing. */
export const NO_VALUES: readonly string[] = [
  "NA",
  "N/A",
  "<NA>",
  "NaN",
  "nan",
  "None",
  "NULL",
  "null",
  "\\N",
];
export const NO_VALUE = new RegExp(`^(?:${NO_VALUES.join("|").replace("\\", "\\\\")})$`);
const DEEPEST = 32;

class NoList extends Error {}

/**
 * The list that a cell spells as JSON, Python, NumPy, R or Postgres would, or null. Its entries are texts, lists and
 * records. Numbers stay as they are written, so that none is rounded.
 */
export function listIn(text: string): unknown[] | null {
  if (/^(?:set\(\)|character\(0\))$/.test(text)) return [];
  let at = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match !== null) at = pattern.lastIndex;
    return match;
  }

  function takes(sign: string): boolean {
    const before = at;
    if (take(SIGN)?.[1] === sign) return true;
    at = before;
    return false;
  }

  function value(depth: number): unknown {
    if (depth > DEEPEST) throw new NoList();
    if (take(SCALAR) !== null) return (entries(")", depth + 1) as unknown[])[0];
    const opening = take(OPENING);
    if (opening !== null) {
      const inside = entries(CLOSING[opening[1]], depth + 1);
      const isWrapper = /set|array/.test(opening[0]) && Array.isArray(inside) && Array.isArray(inside[0]);
      return isWrapper ? inside[0] : inside;
    }
    const string = take(STRING);
    if (string !== null) return string[2].replace(ESCAPE, unescaped);
    const bare = take(BARE)?.[0].trim() ?? "";
    if (bare === "" || bare === "..." || bare.startsWith('"')) throw new NoList();
    return NO_VALUE.test(bare) ? null : bare;
  }

  function entries(closing: string, depth: number): unknown {
    const [list, fields]: [unknown[], [unknown, unknown][]] = [[], []];
    while (!takes(closing)) {
      const entry = value(depth);
      if (closing === "}" && takes(":")) fields.push([entry, value(depth)]);
      else list.push(entry);
      takes(",");
    }
    if (fields.length > 0 && list.length > 0) throw new NoList();
    return fields.length > 0 ? Object.fromEntries(fields) : list;
  }

  try {
    const found = value(0);
    return takes("") ? asList(found) : null;
  } catch (error) {
    if (error instanceof NoList) return null;
    throw error;
  }
}

/** A record of quantities, such as `{'tea': 2, 'jam': 0}`, lists what there is of them. */
function asList(found: unknown): unknown[] | null {
  if (Array.isArray(found)) return found;
  const fields = typeof found === "object" && found !== null ? Object.entries(found) : [];
  const isOfQuantities =
    fields.length > 0 &&
    fields.every(([, value]) => typeof value === "string" && /^\d+(?:\.\d+)?$/.test(value));
  return isOfQuantities ? fields.flatMap(([name, value]) => (Number(value) > 0 ? name : [])) : null;
}

function unescaped(whole: string, ...[short, long, longest, sign]: (string | undefined)[]): string {
  if (sign !== undefined) return CONTROLS[sign] ?? sign;
  const code = Number.parseInt(short ?? long ?? longest ?? "", 16);
  return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
}

/** A cell among R's vectors, which are bare when they have one entry, and `1:3` when they count up. */
export function vectorIn(text: string): string | string[] {
  if (text === "" || NO_VALUE.test(text) || /^(?:c|character|list)\(/.test(text)) return text;
  const [from, to] = /^(\d{1,9}):(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (from === undefined) return [text];
  if (Math.abs(to - from) >= MAX_BASKET_ITEMS) throw basketTooLarge();
  return Array.from({ length: Math.abs(to - from) + 1 }, (_, at) => String(Math.min(from, to) + at));
}
