import { BehaviorSubject, filter, firstValueFrom } from "rxjs";

/**
 * Keeps the ingesters of one process level while they work off a backlog. Workers hold the rows of a partition
 * that is ahead until the others have caught up, and that would take memory without bound.
 */
export class Pace {
  /** The watermark of each that has a backlog. */
  private readonly watermarks: Map<object, number> = new Map();
  private readonly lowest: BehaviorSubject<number> = new BehaviorSubject(Infinity);

  /** Gives a function that takes an ingester's watermark, or Infinity once it has caught up, and waits its turn. */
  join(signal: AbortSignal): (watermark: number) => Promise<unknown> {
    const self = {};
    const report = (watermark: number): void => {
      if (watermark === Infinity || signal.aborted) this.watermarks.delete(self);
      else this.watermarks.set(self, watermark);
      this.lowest.next(Math.min(...this.watermarks.values()));
    };
    signal.addEventListener("abort", () => report(Infinity));
    return async (watermark) => {
      report(watermark);
      if (watermark < Infinity)
        await firstValueFrom(this.lowest.pipe(filter((lowest) => lowest >= watermark || signal.aborted)));
    };
  }
}
