import { writeSync } from "node:fs";
import { BasketflowError, messageOf } from "../schemas/errors.js";

const [IS_TAKEN, HAS_READER_LEFT, NEVER_SET] = [0, 1, 2];
const READER_LEFT: ReadonlySet<string | undefined> = new Set(["EPIPE", "ECONNRESET", "EOF"]);
const [SHORTEST_WAIT_MS, LONGEST_WAIT_MS] = [0.01, 20];

/** An open file or pipe that several threads write to. It is plain data, so it can be sent to them. */
export interface SharedFile {
  readonly descriptor: number;
  readonly state: Int32Array;
}

export function shareFile(descriptor: number): SharedFile {
  return { descriptor, state: new Int32Array(new SharedArrayBuffer(12)) };
}

export function hasReaderLeft({ state }: SharedFile): boolean {
  return Atomics.load(state, HAS_READER_LEFT) === 1;
}

/** Whether a write failed only because the reader had what it wanted, as `head` has. */
export function isReaderGone(error: unknown): boolean {
  return READER_LEFT.has((error as NodeJS.ErrnoException).code);
}

export function outputFailed(cause: unknown): BasketflowError {
  const message = `cannot write the results (${messageOf(cause)}): free some space or send them elsewhere`;
  return new BasketflowError("OUTPUT_FAILED", message, { cause });
}

/** Writes all of the bytes with no other thread's among them, and waits for as long as that takes. */
export function writeWhole(file: SharedFile, bytes: Uint8Array): void {
  const { state } = file;
  while (Atomics.compareExchange(state, IS_TAKEN, 0, 1) === 1) Atomics.wait(state, IS_TAKEN, 1);
  try {
    for (let written = 0; written < bytes.length; ) written += writeSome(file, bytes, written);
  } catch (error) {
    if (isReaderGone(error)) Atomics.store(state, HAS_READER_LEFT, 1);
    throw outputFailed(error);
  } finally {
    Atomics.store(state, IS_TAKEN, 0);
    Atomics.notify(state, IS_TAKEN, 1);
  }
}

/** Node makes its pipes fail rather than wait when they are full. */
function writeSome({ descriptor, state }: SharedFile, bytes: Uint8Array, from: number): number {
  for (let waitMs = SHORTEST_WAIT_MS; ; waitMs = Math.min(2 * waitMs, LONGEST_WAIT_MS)) {
    try {
      return writeSync(descriptor, bytes, from);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(state, NEVER_SET, 0, waitMs);
    }
  }
}
