import type { Stored } from "../../schemas/wire/stored.js";

/** For records that were stamped just before a stop, and are still on their way. */
const STRAGGLERS_MS = 2000;

/** Where --stop-at ends one partition: at an offset, or at a time that was still to come when the job began. */
export class Ending {
  readonly offset: number;
  readonly time: number;

  constructor(stop: Stored<"jobSettings">["stop"], partition: number) {
    this.offset = stop?.offsets === undefined ? Infinity : (stop.offsets[partition] ?? 0);
    this.time = stop?.time ?? Infinity;
  }

  isAt(offset: number, timestamp: number = -1): boolean {
    return offset >= this.offset || timestamp >= this.time;
  }

  /** Whether a partition that has been read to its end will get no more. */
  isOverAt(epochMs: number): boolean {
    return epochMs >= this.time + STRAGGLERS_MS;
  }
}
