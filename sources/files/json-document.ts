import { BasketflowError } from "../../schemas/errors.js";
import { convertedFile } from "./converted-file.js";
import { encodingOf, toUtf8 } from "./encoding.js";
import type { InputFile } from "./input-file.js";

const [TAB, LF, CR, SPACE, QUOTE, COMMA, BACKSLASH] = [9, 10, 13, 32, 34, 44, 92];
const [OPEN_LIST, CLOSE_LIST, OPEN_RECORD, CLOSE_RECORD] = [91, 93, 123, 125];

/** A JSON document with a line for each record: the entries of a list that holds it all, or else each of its values. */
export async function asJsonLines(
  file: InputFile,
  isOneList: boolean,
  option: string | undefined,
): Promise<InputFile> {
  const encoding = encodingOf(file.name, await file.head(), option) ?? "utf-8";
  const level = Number(isOneList);

  async function* convert(
    chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
    isWhole: boolean,
  ): AsyncGenerator<Buffer> {
    let [depth, inString, isEscaped] = [0, false, false];
    // The mark outranks --encoding, which is spent.
    yield Buffer.from("\ufeff");
    for await (const chunk of toUtf8(chunks, encoding)) {
      const lines = Buffer.allocUnsafe(2 * chunk.length);
      let used = 0;
      for (const byte of chunk) {
        if (inString) {
          inString = isEscaped || byte !== QUOTE;
          isEscaped = !isEscaped && byte === BACKSLASH;
          lines[used++] = byte;
        } else if (byte === OPEN_LIST || byte === OPEN_RECORD) {
          if (++depth > level || byte === OPEN_RECORD) lines[used++] = byte;
        } else if (byte === CLOSE_LIST || byte === CLOSE_RECORD) {
          if (depth-- !== level || !isOneList) lines[used++] = byte;
          if (depth === 0) lines[used++] = LF;
        } else if (byte === COMMA && depth === level) lines[used++] = LF;
        else if (byte === SPACE || byte === LF || byte === CR || byte === TAB) {
          // A space still parts two numbers that lack their comma.
          if (used === 0 || lines[used - 1] > COMMA) lines[used++] = SPACE;
        } else {
          inString = byte === QUOTE;
          lines[used++] = byte;
        }
      }
      yield lines.subarray(0, used);
    }
    if (isWhole && depth !== 0)
      throw new BasketflowError("BAD_INPUT", `${file.name} ends before its JSON does; get a whole copy`);
  }

  return convertedFile(file, `${file.name} (a record a line)`, convert);
}
