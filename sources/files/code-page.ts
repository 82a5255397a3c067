import { isAscii, isUtf8 } from "node:buffer";
import { decodeLeniently } from "./encoding.js";
import { RowFault } from "./limits.js";

/** Bytes that Windows-1252 leaves undefined, or more accents in a row than a Western word has. */
const NOT_WESTERN = /[\x81\x8d\x8f\x90\x9d]|[\xc0-\xff]{4}|[\x80-\x9f\xa1-\xff]{6}/;
/** UTF-8's accents and curly quotes: on a line that is not UTF-8 they mean damage, not another code page. */
const BITS_OF_UTF8 = /[\xc2\xc3][\xa0-\xbf]|\xe2\x80[\x80-\xbf]/;

/** Tells UTF-8 from Windows-1252 by the first line that is not ASCII, however late it comes. */
export class CodePageGuess {
  encoding: "utf-8" | "windows-1252" | null = null;
  /** Why `convert` stopped short, at the line after those it returned. */
  fault: RowFault | null = null;

  /** Whole lines as UTF-8. */
  convert(lines: Buffer): Buffer {
    if (this.encoding === "utf-8" || isAscii(lines)) return lines;
    const text = lines.toString("latin1");
    const high = /[\x80-\xff]/g;
    let sound = lines.length;
    for (let found = high.exec(text); found !== null; found = high.exec(text)) {
      const start = text.lastIndexOf("\n", found.index) + 1;
      high.lastIndex = text.indexOf("\n", found.index);
      const valid = isUtf8(lines.subarray(start, high.lastIndex));
      const line = text.slice(start, high.lastIndex);
      this.encoding ??= valid || BITS_OF_UTF8.test(line) ? "utf-8" : "windows-1252";
      if (this.encoding === "utf-8") return lines;
      if (!valid && !NOT_WESTERN.test(line)) continue;
      const cause = valid
        ? "this line is UTF-8 but an earlier one is not"
        : "the text is neither UTF-8 nor Windows-1252";
      this.fault = new RowFault(`${cause}; name the encoding with --encoding`, "AMBIGUOUS_INPUT");
      sound = start;
      break;
    }
    return Buffer.from(decodeLeniently(lines.subarray(0, sound), "windows-1252"));
  }
}
