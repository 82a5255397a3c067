import { murmur2 } from "../../infra/kafka/murmur2.js";
import { idOfRun, keyOfRun, type RunBaskets } from "../../operators/state/basket-ids.js";

const SAMPLE_SIZE = 128;
const ERA_MS = 3_600_000;
const LONGEST_ID = 500;

/**
 * The ids with the lowest hashes in this hour and the last, by their records' timestamps. Every partition picks
 * by the same hash, so a basket that is spread over two is in both samples, or likely in neither.
 */
export class BasketSample {
  changes: number = 0;
  private era: number = -Infinity;
  private current: { readonly id: string; readonly hash: number }[] = [];
  private previous: string[] = [];

  constructor(
    private readonly partition: number,
    private readonly partitions: number,
  ) {}

  /** Returns whether the basket is away from the partition that Kafka's Java client would give its id. */
  add(batch: RunBaskets, run: number, timestamp: number): boolean {
    if (this.partitions === 1) return false;
    const { bytes, start, end } = keyOfRun(batch, run);
    const hash = murmur2(bytes, start, end);
    const era = Math.floor(timestamp / ERA_MS);
    if (era > this.era) [this.era, this.previous, this.current] = [era, this.current.map(({ id }) => id), []];
    const { current } = this;
    if (current.length < SAMPLE_SIZE || hash < current[SAMPLE_SIZE - 1].hash)
      this.keep(String(idOfRun(batch, run)), hash);
    return hash % this.partitions !== this.partition;
  }

  ids(): string[] {
    return [...new Set([...this.current.map(({ id }) => id), ...this.previous])];
  }

  private keep(id: string, hash: number): void {
    const { current } = this;
    if (id.length > LONGEST_ID || current.some((known) => known.id === id)) return;
    current.splice(current.findLastIndex((known) => known.hash < hash) + 1, 0, { id, hash });
    current.length = Math.min(current.length, SAMPLE_SIZE);
    this.changes++;
  }
}
