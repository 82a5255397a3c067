import { withRoom } from "../../schemas/data/item-lists.js";
import type { CsvRecord } from "../files/csv-record.js";
import { lineTooLong, MAX_LINE_BYTES } from "../files/limits.js";
import { readCsv } from "../files/read-csv.js";
import type { Reading } from "../files/reading.js";
import { textBlocks } from "../files/text-blocks.js";
import type { Layout, TableFile } from "./layout.js";
import { COLUMNS } from "./tables.js";

const TAB = 9;
const LF = 10;
const SPACE = 32;
const QUOTE = 34;

export interface LineBlocks {
  /** Whole tab-separated lines with the id first, one for each line of the file after `skipLines`. */
  readonly blocks: AsyncIterable<Buffer>;
  /** The layout of those lines. */
  readonly layout: Layout;
}

/** A file of any layout as lines that a Scanner reads. Without `decode`, only their ASCII can be trusted. */
export function lineBlocks(source: TableFile, reading: Reading, decode: boolean): LineBlocks {
  const { file, layout } = source;
  if (layout.reader === "csv") return csvAsLines(source, reading);
  const blocks =
    decode || layout.reader === "text" ? textBlocks(file, reading) : uncopiedLines(file.chunks());
  return { blocks: after(layout.skipLines, blocks), layout };
}

/** Only the line that spans two chunks is copied, which spares a copy of the whole dump. */
async function* uncopiedLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let seam: Buffer[] = [];
  let seamBytes = 0;
  for await (const chunk of chunks) {
    const first = chunk.indexOf(LF) + 1;
    seam.push(first === 0 ? chunk : chunk.subarray(0, first));
    seamBytes += first === 0 ? chunk.length : first - 1;
    if (seamBytes > MAX_LINE_BYTES) throw lineTooLong();
    if (first === 0) continue;
    const last = chunk.lastIndexOf(LF) + 1;
    yield Buffer.concat(seam);
    yield chunk.subarray(first, last);
    seam = [chunk.subarray(last)];
    seamBytes = chunk.length - last;
  }
  if (seamBytes > 0) yield Buffer.concat([...seam, Buffer.of(LF)]);
}

async function* after(lines: number, blocks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let left = lines;
  for await (const block of blocks) {
    let start = 0;
    for (; left > 0 && start < block.length; left--) start = block.indexOf(LF, start) + 1;
    if (start < block.length) yield block.subarray(start);
  }
}

function csvAsLines({ file, layout }: TableFile, reading: Reading): LineBlocks {
  const idColumn = layout.columns.indexOf(COLUMNS[layout.table][0]);
  const sourceOf = (column: number): number => (column === 0 ? idColumn : column === idColumn ? 0 : column);
  let out: Uint8Array = new Uint8Array(1024);
  let used = 0;
  let nextLine = layout.skipLines + 1;

  const write = (record: CsvRecord): void => {
    const { bytes, starts, ends, length } = record;
    out = withRoom(out, used + record.line - nextLine + ends[length - 1] - starts[0] + length + 1);
    // Blank lines stand in for those that a record spans, so that line numbers stay true.
    for (; nextLine < record.line; nextLine++) out[used++] = LF;
    for (let column = 0; column < length; column++) {
      const field = idColumn < length ? sourceOf(column) : column;
      for (let at = starts[field]; at < ends[field]; at++) {
        out[used++] = bytes[at] === TAB || bytes[at] === LF ? SPACE : bytes[at];
        if (bytes[at] === QUOTE && record.isEscaped(field)) at++;
      }
      out[used++] = column + 1 < length ? TAB : LF;
    }
    nextLine++;
  };

  async function* blocks(): AsyncGenerator<Buffer> {
    for await (const _ of readCsv(file, layout, reading, write)) {
      const block = Buffer.from(out.buffer, 0, used);
      used = 0;
      yield block;
    }
  }
  const columns = layout.columns.map((_, column) => layout.columns[sourceOf(column)]);
  return { blocks: blocks(), layout: { ...layout, columns } };
}
