import { RoundedNumber } from "../../schemas/data/json.js";
import { BasketflowError } from "../../schemas/errors.js";
import type { InputOptions } from "../../schemas/options/input.js";
import { RowFault } from "./limits.js";

/** What the readers of one input share: how to decode it, what to do with a bad row, and the tallies. */
export class Reading {
  readonly encoding: string | undefined;
  readonly signal: AbortSignal | undefined;
  private readonly skipBadRows: boolean;
  rows: number = 0;
  skippedRows: number = 0;
  closed: boolean = false;
  readonly warnings: Set<string> = new Set();
  /** The encodings met so far, other than UTF-8. */
  readonly encodings: Set<string> = new Set();

  constructor(options: Pick<InputOptions, "encoding" | "skipBadRows">, signal?: AbortSignal) {
    this.encoding = options.encoding;
    this.skipBadRows = options.skipBadRows ?? false;
    this.signal = signal;
  }

  throwIfStopped(): void {
    this.signal?.throwIfAborted();
    if (this.closed) throw new DOMException("The input was closed", "AbortError");
  }

  /** Stops the run, or counts the row under --skip-bad-rows. */
  badRow(file: string, line: number, cause: string): void {
    this.reject(`${file}, line ${line}`, new RowFault(cause));
  }

  /** Handles what reading one row threw. Only a malformed row can be skipped: not a limit or an ambiguity. */
  reject(place: string, thrown: unknown): void {
    const fault = thrown instanceof RoundedNumber ? new RowFault(thrown.message) : thrown;
    if (!(fault instanceof RowFault)) throw fault;
    if (fault.code !== "BAD_INPUT") throw fault.at(place);
    const message = `${place}: ${fault.message}`;
    if (!this.skipBadRows) {
      throw new BasketflowError("BAD_INPUT", `${message}; mend it, or pass --skip-bad-rows`);
    }
    if (this.skippedRows++ === 0) this.warnings.add(`the first row skipped was ${message}`);
  }
}

/** A value from the input, made fit for a one-line message. */
export function quoted(value: string): string {
  return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}...` : value);
}
