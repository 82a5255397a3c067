import type { Cluster } from "kafkajs";
import { BasketflowError } from "../../schemas/errors.js";
import { type KafkaAccess, Link } from "./link.js";
import { appendBatches } from "./log/append-batches.js";
import { type KeyAndValue, packBatch, sizeOf } from "./log/pack-batch.js";
import { createCluster } from "./protocol/cluster.js";
import type { PartitionBatch } from "./protocol/produce.js";

export interface OutgoingRecord extends KeyAndValue {
  readonly partition: number;
}

export type PackedBatch = Omit<PartitionBatch, "topic">;

interface Send {
  readonly topic: string;
  readonly records: readonly OutgoingRecord[];
  /** In place of records: a request that is ready. */
  readonly packed?: readonly PackedBatch[];
  readonly onRefused?: (error: BasketflowError) => void;
  taken: number;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

// A broker refuses a batch over 1 MiB.
export const REQUEST_BYTES = 900_000;

function isRefusal(error: unknown): error is BasketflowError {
  return error instanceof BasketflowError && error.code !== "BROKER_UNREACHABLE";
}

/**
 * Writes records in the order given, one request at a time. A retry may write some twice, never out of order.
 * It repeats each batch that was not acknowledged: kafkajs's own retry loses the records of a partition whose leader has moved.
 */
export class Producer {
  private readonly link: Link<Cluster>;
  private queue: Send[] = [];
  private isSending: boolean = false;
  private last: Promise<void> = Promise.resolve();
  private failure: { readonly error: unknown } | null = null;

  constructor(access: KafkaAccess) {
    this.link = new Link(access, createCluster);
  }

  /**
   * Resolves when every replica has the records. After a failure nothing more is written, but records with
   * `onRefused` can be done without: if Kafka refuses them, it is told, and the rest go on.
   */
  send(topic: string, records: readonly OutgoingRecord[], onRefused?: Send["onRefused"]): Promise<void> {
    return records.length === 0 ? this.last : this.enqueue({ topic, records, onRefused });
  }

  /** The same for batches that are packed already: at most one a partition, and REQUEST_BYTES in all. */
  sendPacked(topic: string, packed: readonly PackedBatch[]): Promise<void> {
    return packed.length === 0 ? this.last : this.enqueue({ topic, records: [], packed });
  }

  flush(): Promise<void> {
    return this.last;
  }

  close(): Promise<void> {
    return this.link.close();
  }

  private enqueue(send: Omit<Send, "taken" | "resolve" | "reject">): Promise<void> {
    this.last = new Promise((resolve, reject) => {
      if (this.failure !== null) return reject(this.failure.error);
      this.queue.push({ ...send, taken: 0, resolve, reject });
      if (!this.isSending) void this.drain();
    });
    // A caller that does not wait hears of a failure from the next send or flush.
    this.last.catch(() => {});
    return this.last;
  }

  private async drain(): Promise<void> {
    this.isSending = true;
    try {
      // Lets the sends of this turn share a request.
      await Promise.resolve();
      while (this.queue.length > 0) {
        const { batches, finished } = this.takeRequest();
        const [{ onRefused }] = this.queue;
        try {
          const unwritten = new Set(batches);
          await this.link.use((cluster) => appendBatches(cluster, unwritten));
        } catch (error) {
          if (onRefused === undefined || !isRefusal(error)) throw error;
          onRefused(error);
        }
        for (const send of this.queue.splice(0, finished)) send.resolve();
      }
    } catch (error) {
      this.failure = { error };
      for (const send of this.queue.splice(0)) send.reject(error);
    }
    this.isSending = false;
  }

  private takeRequest(): { batches: PartitionBatch[]; finished: number } {
    const [{ topic, packed }] = this.queue;
    if (packed !== undefined) return { batches: packed.map((batch) => ({ ...batch, topic })), finished: 1 };
    const byTopic = new Map<string, OutgoingRecord[][]>();
    let [bytes, finished] = [0, 0];
    for (const send of this.queue) {
      // A request fails as a whole, so it holds only sends that fail alike.
      if (send.packed !== undefined || send.onRefused !== this.queue[0].onRefused) break;
      const byPartition = byTopic.get(send.topic) ?? [];
      byTopic.set(send.topic, byPartition);
      for (; send.taken < send.records.length; send.taken++) {
        const record = send.records[send.taken];
        const size = sizeOf(record);
        if (bytes > 0 && bytes + size > REQUEST_BYTES) break;
        bytes += size;
        byPartition[record.partition] ??= [];
        byPartition[record.partition].push(record);
      }
      if (send.taken < send.records.length) break;
      finished++;
    }
    const batches = [...byTopic].flatMap(([topic, byPartition]) =>
      byPartition.flatMap((records, partition) => ({
        topic,
        partition,
        batch: packBatch(records, Date.now()),
      })),
    );
    return { batches, finished };
  }
}
