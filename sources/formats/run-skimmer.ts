import { wordsOf } from "../../schemas/data/words.js";
import { CellMemory, FORGOTTEN } from "../batches/cell-memory.js";
import type { RunBuilder } from "../batches/run-builder.js";
import type { CsvRecord } from "../files/csv-record.js";
import { MARKS } from "../files/marks.js";
import type { LineColumns } from "./table-columns.js";

const LF = 10;

/**
 * The fast path of a table of items. Most rows have the basket and the time of the row before, and an item that
 * is known. Such rows are taken straight from the marks of the CSV, and any other is left to the reader.
 */
export class RunSkimmer {
  private readonly known: CellMemory = new CellMemory();
  private bytes: Uint8Array | null = null;
  private words: DataView = wordsOf(new Uint8Array(0));

  constructor(private readonly runs: RunBuilder) {}

  /** The item that the field is known to spell, or FORGOTTEN. */
  recall(record: CsvRecord, field: number): number {
    const { bytes, starts, ends } = record;
    const isReadable = ends[field] + 4 <= bytes.length && !record.isEscaped(field);
    return this.known.recall(
      this.wordsIn(bytes),
      starts[field],
      isReadable ? ends[field] - starts[field] : 0,
    );
  }

  /** For the field that was last asked about. */
  remember(item: number): void {
    this.known.remember(item);
  }

  /**
   * Adds to the last run the rows that follow `record`, its last, and are like it: in its day too, which ends at
   * `dayEnd`, unless that is -1. Returns how many, at most `most`.
   */
  skim(record: CsvRecord, columns: LineColumns, separator: number, dayEnd: number, most: number): number {
    const { baskets, items, times } = columns;
    const { bytes, length: width, starts, ends } = record;
    const { places, count } = MARKS;
    const words = this.wordsIn(bytes);
    let { cursor } = MARKS;
    let taken = 0;
    const idStart = starts[baskets];
    const idEnd = ends[baskets];
    // Each field lies between two marks, the first of a row after the line feed of the row before.
    for (; taken < most && cursor > 0 && cursor + width <= count; cursor += width, taken++) {
      const end = places[cursor + width - 1];
      if (
        end + 4 > bytes.length ||
        !isSame(words, idStart, idEnd, places[cursor + baskets - 1] + 1, places[cursor + baskets])
      )
        break;
      let oddMarks = bytes[end] ^ LF;
      for (let field = 0; field < width - 1; field++) oddMarks |= bytes[places[cursor + field]] ^ separator;
      if (
        oddMarks !== 0 ||
        ((times >= 0 || dayEnd >= 0) && !isSameTime(words, record, columns, dayEnd, cursor))
      )
        break;
      const start = places[cursor + items - 1] + 1;
      const item = this.known.recall(words, start, places[cursor + items] - start);
      if (item === FORGOTTEN) break;
      this.runs.push(item);
    }
    MARKS.cursor = cursor;
    this.runs.extendRun();
    return taken;
  }

  private wordsIn(bytes: Uint8Array): DataView {
    if (bytes !== this.bytes) [this.bytes, this.words] = [bytes, wordsOf(bytes)];
    return this.words;
  }
}

/** Whether the row whose marks begin at `cursor` has the time and the day of `record`. */
function isSameTime(
  words: DataView,
  { starts, ends }: CsvRecord,
  { times, days }: LineColumns,
  dayEnd: number,
  cursor: number,
): boolean {
  const { places } = MARKS;
  if (
    times >= 0 &&
    !isSame(words, starts[times], ends[times], places[cursor + times - 1] + 1, places[cursor + times])
  )
    return false;
  if (dayEnd < 0) return true;
  // With the byte after it, or 2024/3/2 would be like 2024/3/25.
  const from = places[cursor + days - 1] + 1;
  const to = Math.min(from + dayEnd - starts[days], places[cursor + days]);
  return isSame(words, starts[days], dayEnd + 1, from, to + 1);
}

function isSame(words: DataView, start: number, end: number, otherStart: number, otherEnd: number): boolean {
  const length = end - start;
  if (length !== otherEnd - otherStart) return false;
  let at = 0;
  for (; at + 4 <= length; at += 4)
    if (words.getInt32(start + at, true) !== words.getInt32(otherStart + at, true)) return false;
  return (
    at === length ||
    (words.getInt32(start + at, true) ^ words.getInt32(otherStart + at, true)) << (-8 * length) === 0
  );
}
