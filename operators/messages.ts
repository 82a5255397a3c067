import type { Slide } from "../mining/sliding/sliding-miner.js";
import type { ByteList } from "../schemas/data/byte-list.js";
import type { Baskets, ItemLists } from "../schemas/data/item-lists.js";
import type { Window } from "../schemas/data/results.js";
import type { Vocabulary } from "../schemas/data/vocabulary.js";

export type BasketId = string | number;

/** The record that each run came from. */
export interface Origins {
  readonly offsets: Float64Array;
  /** When each was sent or stored, which need not be its row's time. */
  readonly timestamps: Float64Array;
  /** The record itself, for whoever sets its row aside. No operator looks into it. */
  readonly recordAt: (offset: number) => unknown;
}

/** What `deriveWatermarks` knew at a watermark, and needs to go on from there. */
export interface RecentTimes {
  readonly ids: readonly number[];
  readonly times: readonly number[];
  readonly highest: number;
}

/** On a watermark that an ingester wrote: the partition of the user's topic that it speaks for. */
export interface SourceMark {
  readonly partition: number;
  /** Every row from before this offset has been written. */
  readonly offset: number;
  /** How many partitions that topic had by then. */
  readonly partitions: number;
}

/** For each partition of a user's topic, the offset that its rows have reached, and its watermark. */
export interface SourcesSeen {
  readonly offsets: readonly number[];
  readonly watermarks: readonly number[];
  /** That of them all together. */
  readonly watermark: number;
}

/** What `mergeSources` needs to go on from its watermark `upTo`, before which it had passed so many rows. */
export interface MergePoint extends SourcesSeen {
  readonly upTo: number;
  readonly passed: number;
}

export interface Lateness {
  /** The time of the basket that the row belongs to, as far as it is known. */
  readonly time: number;
  /** Whether the row counts in later windows, which were still open. */
  readonly isCounted: boolean;
}

/** Runs of rows: list `i` holds items of the basket `baskets[i]`. */
export interface RowBatch extends ItemLists {
  readonly kind: "rows";
  /** Places in `keys`, or with none the ids themselves. Equal numbers are one basket, and others may be. */
  readonly baskets: Int32Array;
  /** Ids, as state/basket-ids.ts spells them. */
  readonly keys: ByteList | null;
  /** NaN where a run has no time, and null where none has. */
  readonly times: Float64Array | null;
  /** Null where there is no log. */
  readonly origins: Origins | null;
  /** The partition of a user's topic that they were ingested from. Their origins are then in that. */
  readonly source?: number;
  /** Set on rows that were held and then let through together: the offset after the last that was held. */
  readonly heldUpTo?: number;
  /** True when every run is a whole basket, so that its id need not be looked up. */
  readonly whole: boolean;
  readonly vocabulary: Vocabulary;
}

/** A promise that no later row is timed before `time`. Infinity is the end of the input. */
export interface Watermark {
  readonly kind: "watermark";
  readonly time: number;
  /** The offset from which what follows it can be read again. */
  readonly offset: number;
  readonly recent?: RecentTimes;
  readonly source?: SourceMark;
  readonly merged?: MergePoint;
  /** It promises nothing, and only asks for a place to resume from. It is dropped where that is none. */
  readonly isCheckpoint?: boolean;
}

export type RowEvent = RowBatch | Watermark;

/** An offset to read the rows from again, and the watermark that held there. */
export interface ResumePoint {
  readonly offset: number;
  readonly watermark: number;
  readonly recent?: RecentTimes;
  readonly merged?: MergePoint;
}

/** Says that every window that ends by `closedUpTo` has been emitted. */
export interface Progress {
  readonly kind: "progress";
  readonly closedUpTo: number;
  /** Enough of the log to build every later window. */
  readonly resume: ResumePoint;
}

/** Whole baskets in order of time, which may still repeat an item. Those with no time come last. */
export interface BasketBatch extends ItemLists {
  readonly kind: "baskets";
  readonly ids: { readonly length: number; at(index: number): BasketId };
  /** Infinity where a basket has no time. */
  readonly times: Float64Array;
  readonly vocabulary: Vocabulary;
}

export type BasketEvent = BasketBatch | Progress;

export interface NamedBaskets {
  readonly baskets: Baskets;
  readonly vocabulary: Vocabulary;
}

export interface NamedSlide extends Slide {
  readonly vocabulary: Vocabulary;
}

export interface BasketWindow {
  readonly kind: "window";
  readonly window: Window | null;
  /** Copies the baskets out as sets. Put off, so that windows waiting their turn share their baskets. */
  readonly load: () => NamedBaskets;
  /** How many it has, where that is known without loading it. */
  readonly rows?: number;
  /** Where a window shares most of its baskets with the one before. */
  readonly slide?: NamedSlide;
}

export type WindowEvent = BasketWindow | Progress;

/** What each stage would give if the input ended now, and it were given `more` first. To look changes nothing. */
export interface Looks {
  waitingRows?: () => RowBatch[];
  inSessions?: (more: RowBatch[]) => RowBatch[];
  openBaskets?: (more: RowBatch[]) => Omit<BasketBatch, "ids">[];
  openWindows?: (more: Omit<BasketBatch, "ids">[]) => BasketWindow[];
}

export function isWindow(event: WindowEvent): event is BasketWindow {
  return event.kind === "window";
}

/** The time at which a window closes. It identifies the window within a job. */
export function endOf(window: Window | null): number {
  return window?.end ?? Infinity;
}
