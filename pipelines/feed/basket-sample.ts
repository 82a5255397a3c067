import { murmur2 } from "../../infra/kafka/murmur2.js";
import type { Origin } from "../../operators/messages.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";

const SAMPLE_SIZE = 128;
const ERA_MS = 3_600_000;
const LONGEST_ID = 500;
const scratch = new ByteWriter();

/**
 * The ids with the lowest hashes in this hour and the last, by their records' timestamps. Every partition picks
 * by the same hash, so a basket that is spread over two is in both samples, or likely in neither.
 */
export class BasketSample {
  changes: number = 0;
  private era: number = -Infinity;
  private current: { readonly id: string; readonly hash: number }[] = [];
  private previous: string[] = [];
  private last: string = "";
  private isLastStray: boolean = false;

  constructor(
    private readonly partition: number,
    private readonly partitions: number,
  ) {}

  /** Returns whether the basket is away from the partition that Kafka's Java client would give its id. */
  add(id: string, origin: Origin): boolean {
    if (id === this.last || this.partitions === 1) return this.isLastStray;
    const { bytes, length } = scratch.clear().text(id);
    const hash = murmur2(bytes, length);
    const era = Math.floor(origin.timestamp / ERA_MS);
    if (era > this.era) [this.era, this.previous, this.current] = [era, this.current.map(({ id }) => id), []];
    const { current } = this;
    const hasRoom = current.length < SAMPLE_SIZE || hash < current[SAMPLE_SIZE - 1].hash;
    if (hasRoom && id.length <= LONGEST_ID && !current.some((known) => known.id === id)) {
      current.splice(current.findLastIndex((known) => known.hash < hash) + 1, 0, { id, hash });
      current.length = Math.min(current.length, SAMPLE_SIZE);
      this.changes++;
    }
    [this.last, this.isLastStray] = [id, hash % this.partitions !== this.partition];
    return this.isLastStray;
  }

  ids(): string[] {
    return [...new Set([...this.current.map(({ id }) => id), ...this.previous])];
  }
}
