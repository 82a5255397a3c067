import type { Message } from "../job/message-parts.js";

/** Everything up to `upTo` is closed in every partition. With proposals, a window ends there. */
export interface Closing {
  readonly upTo: number;
  readonly proposals: readonly Message[];
}

/** What each partition has announced and the reconciler still needs. */
export class ProposalBook {
  /** For each partition, the messages that moved it on, in order. */
  private readonly announced: Message[][];
  private closedUpTo: number;

  constructor(
    partitions: number,
    private readonly isCumulative: boolean,
    finishedUpTo: number,
  ) {
    this.announced = Array.from({ length: partitions }, () => []);
    this.closedUpTo = finishedUpTo;
  }

  /** How far each partition has got. */
  progress(): number[] {
    return this.announced.map((messages) => messages.at(-1)?.upTo ?? -Infinity);
  }

  /** A message that does not move its partition on is a repeat, from a worker that restarted or was replaced. */
  add(message: Message): Closing[] {
    const messages = this.announced[message.partition];
    if (messages === undefined || message.upTo <= (messages.at(-1)?.upTo ?? -Infinity)) return [];
    messages.push(message);
    const reached = Math.min(...this.progress());
    if (reached <= this.closedUpTo) return [];
    const isNew = ({ kind, upTo }: Message): boolean =>
      kind === "PROPOSAL" && upTo > this.closedUpTo && upTo <= reached;
    const ends = new Set(this.announced.flatMap((all) => all.filter(isNew).map(({ upTo }) => upTo)));
    const closings = [...ends]
      .sort((a, b) => a - b)
      .map((upTo) => ({ upTo, proposals: this.proposalsFor(upTo) }));
    this.closedUpTo = reached;
    return ends.has(reached) ? closings : [...closings, { upTo: reached, proposals: [] }];
  }

  /** Each partition keeps its last word up to there, which is how a successor learns where it stands. */
  forgetUpTo(upTo: number): void {
    for (const [partition, messages] of this.announced.entries()) {
      const last = messages.findLast((message) => message.upTo <= upTo);
      const standing = this.isCumulative ? lastProposal(messages, upTo) : undefined;
      this.announced[partition] = messages.filter(
        (kept) => kept.upTo > upTo || kept === last || kept === standing,
      );
    }
  }

  /** Where the oldest message that is still needed begins, or null until every partition has been heard. */
  oldestPosition(): number | null {
    if (this.announced.some((messages) => messages.length === 0)) return null;
    return this.announced.flat().reduce((oldest, { position }) => Math.min(oldest, position), Infinity);
  }

  /** In a cumulative window, a partition that gained no basket stands by what it proposed last. */
  private proposalsFor(upTo: number): Message[] {
    return this.announced
      .map((messages) => lastProposal(messages, upTo))
      .filter((message) => message !== undefined)
      .filter((message) => this.isCumulative || message.upTo === upTo);
  }
}

function lastProposal(messages: readonly Message[], upTo: number): Message | undefined {
  return messages.findLast((message) => message.kind === "PROPOSAL" && message.upTo <= upTo);
}
