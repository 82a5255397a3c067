import { isAscii, isUtf8 } from "node:buffer";
import { BasketflowError } from "../../schemas/errors.js";

const ALIASES: Readonly<Record<string, string>> = {
  utf8: "utf-8",
  "utf-8-sig": "utf-8",
  utf16: "utf-16",
  utf16le: "utf-16le",
  utf16be: "utf-16be",
  "latin-1": "latin1",
  ansi: "windows-1252",
  macroman: "macintosh",
  "mac-roman": "macintosh",
  cp932: "shift_jis",
};

/** The standard name of the encoding that --encoding gives. */
export function encodingNamed(label: string): string {
  const name = label.trim().toLowerCase();
  try {
    return new TextDecoder(Object.hasOwn(ALIASES, name) ? ALIASES[name] : name).encoding;
  } catch {
    const cure = "use a name such as utf-8, utf-16le, windows-1252 or shift_jis";
    throw new BasketflowError("BAD_OPTION", `--encoding ${JSON.stringify(label)} is not known; ${cure}`);
  }
}

/**
 * The encoding that a byte-order mark, --encoding or the zero bytes of UTF-16 settle, in that order.
 * Null leaves UTF-8 or Windows-1252 to be told apart by the first line that is not ASCII.
 */
export function encodingOf(name: string, head: Buffer, label: string | undefined): string | null {
  const asked = label === undefined ? null : encodingNamed(label);
  const mark = head.toString("hex", 0, 4);
  if (mark === "fffe0000" || mark === "0000feff") {
    throw new BasketflowError("BAD_INPUT", `${name} is in UTF-32; save it as UTF-8`);
  }
  if (mark.startsWith("efbbbf")) return "utf-8";
  if (mark.startsWith("fffe")) return "utf-16le";
  if (mark.startsWith("feff")) return "utf-16be";
  if (asked !== null && !/^utf-?16$/i.test(label ?? "")) return asked;
  return unmarkedUtf16(head.subarray(0, 4096)) ?? asked;
}

/** Separators, digits and line ends are ASCII in any script, and so leave zeros in every other byte. */
function unmarkedUtf16(start: Buffer): string | null {
  if (!start.includes(0)) return null;
  const zeros = [0, 0];
  for (let i = 0; i < start.length; i++) if (start[i] === 0) zeros[i & 1]++;
  const [even, odd] = zeros;
  const most = Math.max(even, odd);
  // Mostly-zero Latin text, or else bytes that could not be ASCII with a stray zero in it.
  const enough = most * 3 >= start.length || (most * 32 >= start.length && !isAscii(start) && !isUtf8(start));
  const lineEnds = start.includes(odd > even ? "\n\0" : "\0\n") && most > 1 && most * 8 >= start.length;
  if (!(enough || lineEnds) || Math.min(even, odd) * 4 > most) return null;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Node 20 reads Windows-1252 as Latin-1, losing the euro sign and curly quotes, unless it is streaming. */
export function decodeLeniently(bytes: Uint8Array, encoding: string): string {
  return new TextDecoder(encoding).decode(bytes, { stream: true });
}

/** Stands in the UTF-8 where a character could not be decoded, so that its row is found to be damaged. */
const NEVER_IN_UTF8 = 0xff;

/** Turns bytes in `encoding` into UTF-8. */
export async function* toUtf8(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  encoding: string,
): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding);
  // In UTF-16 a replacement character may be the file's own, as it is in many scraped texts.
  const encode = (text: string, strict: boolean): Buffer => {
    const bytes = Buffer.from(text);
    for (let at = strict ? bytes.indexOf("\ufffd") : -1; at >= 0; at = bytes.indexOf("\ufffd", at)) {
      bytes[at] = NEVER_IN_UTF8;
    }
    return bytes;
  };
  for await (const chunk of chunks) {
    yield encode(decoder.decode(chunk, { stream: true }), !encoding.startsWith("utf-16"));
  }
  yield encode(decoder.decode(), true);
}
