import { startKernel } from "../files/wasm.js";
import { NO_ID } from "./ids.js";
import { INDEX_ROWS_CODE } from "./index-rows-code.js";

/** Small enough that the text and its index stay in the processor's cache until they have been used. */
const SLICE_BYTES = 1 << 16;
const INDEX_AT = SLICE_BYTES + 64;
const LF = 10;

const kernel = startKernel<{
  indexRows(end: number, out: number, prefix: number, tabsPerRow: number): number;
}>(INDEX_ROWS_CODE);
const text = new Uint8Array(kernel.memory.buffer, 0, SLICE_BYTES);

/** Three integers a row, as index-rows.wat describes them. Each call of `indexRows` overwrites it. */
export const ROW_INDEX: Int32Array = new Int32Array(kernel.memory.buffer, INDEX_AT, 3 * SLICE_BYTES);

/** Indexes some of the whole lines from `start` on, at least one. Returns how much of ROW_INDEX it filled. */
export function indexRows(bytes: Buffer, start: number, prefix: number, tabsPerRow: number): number {
  const end = bytes.lastIndexOf(LF, start + SLICE_BYTES - 1) + 1;
  if (end <= start) {
    ROW_INDEX.set([bytes.indexOf(LF, start) - start, NO_ID, 0]);
    return 3;
  }
  text.set(bytes.subarray(start, end));
  return (kernel.indexRows(end - start, INDEX_AT, prefix, tabsPerRow) - INDEX_AT) >> 2;
}
