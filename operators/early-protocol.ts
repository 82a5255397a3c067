// What workers and the reconciler say to each other about windows that are still open. Nothing here is needed after
// a fault: a round that breaks off is simply begun again.
import type { Answer, Gone, Proposal, Request } from "./protocol.js";

/** Asks a partition to set a view aside, of all that it has read. */
export interface Peek {
  readonly kind: "peek";
  readonly partition: number;
}

export interface Seen {
  readonly kind: "seen";
  readonly partition: number;
  readonly closedUpTo: number;
  /** Of the windows that hold a basket of the view, as far as `nearestTo` keeps them. */
  readonly ends: readonly number[];
  /** That of the first window which holds its latest basket. */
  readonly presentEnd: number;
}

/** Asks for a view's proposal for one window. */
export interface Wanted {
  readonly kind: "wanted";
  readonly partition: number;
  readonly upTo: number;
}

export type EarlyRequest = Peek | Wanted | Request;
/** `Gone` says that the partition has no such view, or none that is worth showing. */
export type EarlyReply = Seen | Proposal | Answer | Gone;

export interface InRound<Message> {
  readonly round: number;
  /** Names the partition's view: the offset before which it holds every row. A peek has none. */
  readonly view: number;
  readonly message: Message;
}

/** Fine slides have thousands of open windows, nearly all of them ahead of the rows. */
const MOST_OPEN_WINDOWS = 16;

/** Of ends that ascend, the last few up to `presentEnd`, and after it as many as there is room for. */
export function nearestTo(presentEnd: number, ends: readonly number[]): number[] {
  const first = Math.max(0, ends.filter((end) => end <= presentEnd).length - MOST_OPEN_WINDOWS);
  return ends.slice(first, first + MOST_OPEN_WINDOWS);
}
