import type {
  Clock,
  Format,
  InputSummary,
  ReadContext,
  Source,
  SourceBatch,
} from "../../schemas/data/input.js";
import { clockOf } from "../../schemas/data/time.js";
import type { Vocabulary } from "../../schemas/data/vocabulary.js";
import type { InputOptions } from "../../schemas/options/input.js";
import type { Sniffed } from "../detect/header.js";
import { closeAll, type InputFile, progressOf } from "../files/input-file.js";
import { Reading } from "../files/reading.js";
import type { TimeColumn } from "../times/time-column.js";
import { RunBuilder } from "./run-builder.js";

export interface ReadingOptions extends InputOptions {
  /** What the file of --labels holds. */
  readonly names?: ReadonlyMap<string, string>;
}

/** What a format's reader is given to work with. */
export interface Workbench {
  readonly options: ReadingOptions;
  readonly clock: Clock;
  readonly reading: Reading;
  readonly runs: RunBuilder;
  readonly threads: number;
  /** Null when time is position. */
  readonly times: TimeColumn | null;
}

/** One format's way of turning its input into runs. */
export interface Reader {
  readonly format: Format;
  readonly vocabulary: Vocabulary;
  readonly whole: boolean;
  /** Fills the workbench's runs, and yields whenever they may be passed on. */
  read(): AsyncIterable<unknown>;
  /** What the summary says after the format's name. */
  details(): readonly string[];
  basketId?(ordinal: number): string | null;
  /** Ends a wait for input that does not come from a file. */
  interrupt?(): void;
}

export type OpenReader = (inputs: readonly Sniffed[], bench: Workbench) => Promise<Reader>;

export async function workbenchFor(
  options: ReadingOptions,
  { signal, threads }: ReadContext,
): Promise<Workbench> {
  const clock = clockOf(options);
  const reading = new Reading(options, signal);
  const runs = new RunBuilder(clock !== "position");
  if (clock === "position") return { options, clock, reading, runs, threads, times: null };
  const { TimeColumn } = await import("../times/time-column.js");
  return { options, clock, reading, runs, threads, times: new TimeColumn(clock, options, runs, reading) };
}

export function sourceOf(reader: Reader, bench: Workbench, files: readonly InputFile[]): Source {
  const { reading, times } = bench;
  const batches = batchesOf(reader, bench);
  return {
    batches,
    vocabulary: reader.vocabulary,
    clock: bench.clock,
    basketId: (ordinal: number): string | null => reader.basketId?.(ordinal) ?? null,
    summary: (): InputSummary => ({
      format: reader.format,
      description: [
        reader.format,
        ...(files.length > 1 ? [`${files.length} files`] : []),
        ...new Set(files.flatMap(({ part }) => part ?? [])),
        ...reading.encodings,
        ...reader.details(),
        ...(times?.details() ?? []),
      ].join(", "),
      rows: reading.rows,
      skippedRows: reading.skippedRows,
      progress: files.length === 0 ? null : progressOf(files),
      warnings: [...reading.warnings],
    }),
    async close(): Promise<void> {
      // The generator is told first, so that it never takes a file that was closed for one that ended.
      reading.closed = true;
      reader.interrupt?.();
      await Promise.all([batches.return(undefined), closeAll(files)]);
    },
  };
}

async function* batchesOf(reader: Reader, { reading, runs, times }: Workbench): AsyncGenerator<SourceBatch> {
  const ready = (): boolean => runs.length > 0 && !times?.undecided;
  try {
    for await (const _ of reader.read()) {
      reading.throwIfStopped();
      if (ready()) yield runs.take(reader.whole);
      reading.throwIfStopped();
    }
    reading.throwIfStopped();
    times?.finish();
  } catch (error) {
    reading.throwIfStopped();
    // The rows before a fault still go out, so that what --limit sees never depends on where a block ended.
    if (ready()) yield runs.take(reader.whole);
    throw error;
  }
  if (ready()) yield runs.take(reader.whole);
}
