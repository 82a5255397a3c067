import type { InputFile } from "./input-file.js";
import { RowFault } from "./limits.js";
import type { Reading } from "./reading.js";
import { damageIn, textBlocks } from "./text-blocks.js";

export interface LinesRead {
  /** Where the first line that was not read starts. */
  readonly end: number;
  readonly lines: number;
}

export interface LineHandler {
  /** A fast path that takes as many of a block's first lines as it can, leaving the rest to `onLine`. */
  onBlock?(block: Buffer): LinesRead;
  /** Reads the line at `start` and returns the place of its line feed. It may throw a RowFault. */
  onLine(block: Buffer, start: number): number;
}

/** Hands over each line after the first `skipLines`, and yields after each block of them. */
export async function* readLines(
  file: InputFile,
  skipLines: number,
  reading: Reading,
  handler: LineHandler,
): AsyncGenerator<void> {
  let line = 1;
  const readEach = (block: Buffer): void => {
    const damaged = damageIn(block) !== null;
    for (let start = 0; start < block.length; start++, line++) {
      try {
        const damage = damaged ? damageIn(block.subarray(start, block.indexOf(10, start))) : null;
        if (damage !== null) throw damage;
        start = handler.onLine(block, start);
      } catch (fault) {
        reading.rows++;
        reading.reject(`${file.name}, line ${line}`, fault);
        start = block.indexOf(10, start);
      }
    }
  };
  try {
    for await (let block of textBlocks(file, reading)) {
      for (; line <= skipLines && block.length > 0; line++) block = block.subarray(block.indexOf(10) + 1);
      const { end, lines } = handler.onBlock?.(block) ?? { end: 0, lines: 0 };
      line += lines;
      readEach(block.subarray(end));
      yield;
    }
  } catch (error) {
    throw error instanceof RowFault ? error.at(`${file.name}, line ${line}`) : error;
  }
}
