import type { OperatorFunction } from "rxjs";
import type { WindowSpec } from "../schemas/data/window.js";
import { windowEndingAt } from "../schemas/data/window-bounds.js";
import type { Announcement, Checkpoint, Proposal, Received, WindowHead } from "./protocol.js";
import { stateful } from "./rx/stateful.js";

/** A window that has closed in every partition, with the proposals of those that hold a basket of it. */
export interface AlignedWindow extends WindowHead {
  readonly kind: "aligned";
  readonly proposals: readonly Proposal[];
}

/** What one partition has announced, as far as it is still needed. */
class Announced {
  upTo: number = -Infinity;
  readonly waiting: Received<Announcement>[] = [];
  /** In a cumulative window, a partition that gained no basket stands by what it proposed last. */
  standing: Received<Proposal> | null = null;
  private lastTakenOffset: number = Infinity;

  constructor(private readonly isCumulative: boolean) {}

  /** Its proposal for the window that ends at `upTo`, if it has one. Earlier messages are dropped. */
  takeUpTo(upTo: number): Proposal | null {
    let proposal = this.standing;
    while (this.waiting[0]?.upTo <= upTo) {
      const message = this.waiting.shift() as Received<Announcement>;
      this.lastTakenOffset = message.offset;
      if (message.kind === "proposal") proposal = message;
    }
    if (this.isCumulative) this.standing = proposal;
    return this.isCumulative || proposal?.upTo === upTo ? proposal : null;
  }

  /** The last message that was taken is needed too: it tells a successor where the partition stands. */
  get neededFrom(): number {
    return Math.min(
      this.lastTakenOffset,
      this.standing?.offset ?? Infinity,
      this.waiting[0]?.offset ?? Infinity,
    );
  }
}

/** Emits each window after `finishedUpTo`, in order, once every partition has announced that it is past it. */
export function alignProposals(
  spec: WindowSpec,
  partitionCount: number,
  finishedUpTo: number,
): OperatorFunction<Received<Announcement>, AlignedWindow | Checkpoint> {
  return stateful(() => {
    const partitions = Array.from(
      { length: partitionCount },
      () => new Announced(spec.kind === "cumulative"),
    );
    let alignedUpTo = finishedUpTo;

    function* alignAt(upTo: number, isWindow: boolean): Generator<AlignedWindow | Checkpoint> {
      alignedUpTo = upTo;
      const proposals = partitions.flatMap((partition) => partition.takeUpTo(upTo) ?? []);
      if (isWindow) {
        const baskets = proposals.reduce((total, proposal) => total + proposal.baskets, 0);
        const window = windowEndingAt(spec, upTo);
        yield { kind: "aligned", window, baskets, proposedBy: proposals[0].miner, proposals };
      }
      yield { kind: "checkpoint", upTo, offset: Math.min(...partitions.map(({ neededFrom }) => neededFrom)) };
    }

    return {
      *next(message: Received<Announcement>): Generator<AlignedWindow | Checkpoint> {
        const partition = partitions[message.partition];
        // A message that does not move its partition on is a repeat, from a worker that restarted or was replaced.
        if (partition === undefined || message.upTo <= partition.upTo) return;
        partition.upTo = message.upTo;
        partition.waiting.push(message);
        const reached = Math.min(...partitions.map(({ upTo }) => upTo));
        if (reached <= alignedUpTo) return;
        const ends = partitions
          .flatMap(({ waiting }) => waiting)
          .filter(({ kind, upTo }) => kind === "proposal" && upTo > alignedUpTo && upTo <= reached)
          .map(({ upTo }) => upTo);
        for (const end of new Set(ends.sort((a, b) => a - b))) yield* alignAt(end, true);
        if (reached > alignedUpTo) yield* alignAt(reached, false);
      },
    };
  });
}
