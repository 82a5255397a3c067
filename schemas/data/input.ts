import type { ItemLists } from "./item-lists.js";
import type { Vocabulary } from "./vocabulary.js";

export const FORMATS = [
  "imdb",
  "letterboxd",
  "tweets",
  "table",
  "baskets",
  "jsonl",
  "onehot",
  "attributes",
  "arff",
  "spmf",
  "parquet",
] as const;
export type Format = (typeof FORMATS)[number];

export const CLOCKS = ["position", "year", "timestamp"] as const;
export type Clock = (typeof CLOCKS)[number];

/** What a topic holds: our own rows, or a user's records. */
export const VALUE_FORMATS = ["row", "json", "avro", "protobuf"] as const;
export type ValueFormat = (typeof VALUE_FORMATS)[number];

export const DATE_ORDERS = ["dmy", "mdy"] as const;

/** Runs of rows: list `i` holds items of basket `baskets[i]`. A run may be empty, or repeat an item. No array is reused. */
export interface SourceBatch extends ItemLists {
  /** Each run's basket, as its ordinal from 0 in order of first appearance. */
  readonly baskets: Int32Array;
  /** Each run's year or epoch milliseconds, NaN where it has none. Null when time is position. */
  readonly times: Float64Array | null;
  /** True when every run here is a whole basket: no run before or after has the same ordinal. */
  readonly whole: boolean;
}

export interface InputSummary {
  readonly format: Format;
  /** What the input was taken to be, such as `table, UTF-16, separated by ";"`. */
  readonly description: string;
  /** Rows read so far, before any filter. */
  readonly rows: number;
  readonly skippedRows: number;
  /** The share of the input read so far, or null when its size is unknown. */
  readonly progress: number | null;
  readonly warnings: readonly string[];
}

/** An opened input. Iterate `batches` once, and always `close` it. */
export interface Source {
  readonly batches: AsyncIterable<SourceBatch>;
  readonly vocabulary: Vocabulary;
  /** What the batches' times are: --time, or timestamp when only --time-column is given, or position. */
  readonly clock: Clock;
  /** The basket's own id in the input, or null where the format has none. */
  basketId(ordinal: number): string | null;
  summary(): InputSummary;
  close(): Promise<void>;
}

export interface ReadContext {
  /** How many threads a reader may keep busy, the calling one included. */
  readonly threads: number;
  readonly signal?: AbortSignal;
}

/** One basket given by a program: its items, or an object as in the jsonl format. */
export type BasketInput =
  | readonly (string | number)[]
  | {
      readonly items: readonly (string | number)[];
      readonly id?: string | number;
      readonly time?: number | string | Date;
    };

/** A path (`-` is standard input), several paths, the baskets themselves, or a stream of a file. */
export type Input =
  | string
  | readonly string[]
  | Iterable<BasketInput>
  | AsyncIterable<BasketInput>
  | AsyncIterable<Uint8Array | string>;
