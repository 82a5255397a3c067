import type { Claim } from "../../query.js";

/** One thread's share of the numbered pieces of a search, asked about in ascending order. */
export class Pieces {
  private readonly claim: Claim;
  private claimed: number = -1;

  /** Without a claim, every piece is this thread's. */
  constructor(claim?: Claim) {
    this.claim = claim ?? ((): number => this.claimed + 1);
  }

  /** The first piece from `piece` on that is this thread's. It claims only once the last is done with. */
  firstFrom(piece: number): number {
    while (this.claimed < piece) this.claimed = this.claim();
    return this.claimed;
  }

  owns(piece: number): boolean {
    return this.firstFrom(piece) === piece;
  }
}
