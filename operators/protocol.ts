// What workers and the reconciler say to each other, and what a window becomes on its way to a result.
// `upTo` is always the end of a window, or Infinity for the end of the input.
import type { Proposal as Proposed, Request as Question } from "../mining/plans/rounds.js";
import type { ItemLists, Itemsets } from "../schemas/data/item-lists.js";
import type { MiningSummary, Window } from "../schemas/data/results.js";
import type { Vocabulary } from "../schemas/data/vocabulary.js";

/** Each process numbers items its own way, so lists travel with the vocabulary that names theirs. */
export interface NamedLists<Lists extends ItemLists = Itemsets> {
  readonly lists: Lists;
  readonly vocabulary: Vocabulary;
}

interface About {
  readonly partition: number;
  readonly upTo: number;
}

/** The itemsets that are frequent in one shard, or if it has declined for `panes`, the baskets that it gained. */
export interface Proposal extends About, NamedLists, Omit<Proposed, "itemsets"> {
  readonly kind: "proposal";
}

/** The partition has proposed every window up to here in which it has a basket. */
export interface ProposedUpTo extends About {
  readonly kind: "proposedUpTo";
}

export interface Round extends NamedLists<ItemLists> {
  /** `panes` asks for all that the shard's proposals have sent of it. */
  readonly question: Question["kind"] | "panes";
}

/** Equal rounds have equal ids, so a reply serves whichever reconciler asked. */
export interface Request extends About, Round {
  readonly kind: "request";
  readonly id: string;
}

/** Every window up to here is published, and may be freed. */
export interface Finished extends About {
  readonly kind: "finished";
}

export interface Answer extends About, NamedLists {
  readonly kind: "answer";
  readonly id: string;
}

/** Every window up to here has been freed, which means that it is published. */
export interface Gone extends About {
  readonly kind: "gone";
  readonly id: string;
}

export type Announcement = Proposal | ProposedUpTo;
export type Instruction = Request | Finished;
export type Reply = Answer | Gone;

/** A message as it was read, with the offset from which it can be read again. */
export type Received<Message> = Message & { readonly offset: number };

/** What is known of a window from the start, and so can be said of one that fails. */
export interface WindowHead {
  readonly window: Window | null;
  readonly baskets: number;
  /** The miner of its first proposal, if it had any. */
  readonly proposedBy?: MiningSummary["miner"];
}

/** A window with no results: a stage threw `error`. */
export interface FailedWindow extends WindowHead {
  readonly kind: "failed";
  readonly error: unknown;
}

/** A window that another reconciler has published. */
export interface PublishedWindow extends WindowHead {
  readonly kind: "published";
}

/** Follows every window up to `upTo`. Once those are published, announcements before `offset` are not needed. */
export interface Checkpoint {
  readonly kind: "checkpoint";
  readonly upTo: number;
  readonly offset: number;
}

/** What flows between the reconciler's operators: windows at one stage, and the messages that pass it by. */
export type AtStage<Stage> = Stage | FailedWindow | PublishedWindow | Checkpoint;

/** For `filter` and its like. */
export function ofKind<Kind extends string>(
  kind: Kind,
): <Message extends { kind: string }>(message: Message) => message is Extract<Message, { kind: Kind }> {
  return (message): message is never => message.kind === kind;
}
