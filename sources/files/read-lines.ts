import type { InputFile } from "./input-file.js";
import { RowFault } from "./limits.js";
import type { Reading } from "./reading.js";
import { damageIn, textBlocks } from "./text-blocks.js";

export interface LineHandler {
  onBlock?(block: Buffer): void;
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
  const readBlock = (block: Buffer): void => {
    const damaged = damageIn(block) !== null;
    handler.onBlock?.(block);
    for (let start = 0; start < block.length; start++, line++) {
      try {
        const damage = damaged ? damageIn(block.subarray(start, block.indexOf(10, start))) : null;
        if (damage !== null) throw damage;
        start = line > skipLines ? handler.onLine(block, start) : block.indexOf(10, start);
      } catch (fault) {
        reading.rows++;
        reading.reject(`${file.name}, line ${line}`, fault);
        start = block.indexOf(10, start);
      }
    }
  };
  try {
    for await (const block of textBlocks(file, reading)) {
      readBlock(block);
      yield;
    }
  } catch (error) {
    throw error instanceof RowFault ? error.at(`${file.name}, line ${line}`) : error;
  }
}
