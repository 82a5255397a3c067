import { setImmediate as nextTurn } from "node:timers/promises";
import type { Cluster } from "kafkajs";
import { BasketflowError } from "../../schemas/errors.js";
import { type KafkaAccess, Link } from "./link.js";
import { agreedBatches, DamagedBatch, followOn, splitBatches } from "./log/check-batches.js";
import { Fetched } from "./log/fetched.js";
import type { LogRecord } from "./log/log-record.js";
import { PartitionSource } from "./log/partition-source.js";
import { unpackBatches } from "./log/record-batches.js";
import { createCluster } from "./protocol/cluster.js";
import type { PartitionResponse } from "./protocol/fetch.js";

export type { LogRecord };

export interface Place {
  readonly topic: string;
  readonly partition: number;
  readonly offset: number;
  /** From `Admin.topicId`: the topic that the offset belongs to. Without it, the one that is found first. */
  readonly topicId?: string | null;
}

type Checked = PartitionResponse & { readonly batches: readonly Buffer[] };

/** Each on a new connection. */
const TRIES_AT_DAMAGE = 5;

/** Reads committed records from any offset. It is at most one fetch ahead of whoever takes them. */
export class LogReader {
  private readonly link: Link<Cluster>;

  constructor(private readonly access: KafkaAccess) {
    this.link = new Link(access, createCluster);
  }

  /**
   * Follows a partition until `signal` aborts. Throws RECORDS_LOST if the log no longer holds what is next, and
   * STREAM_CONFLICT if the topic was deleted or made anew. Nothing from `until` on is fetched before it is asked for.
   */
  async *follow(start: Place, signal: AbortSignal, until: number = Infinity): AsyncGenerator<Fetched> {
    const source = new PartitionSource(start.topic, start.partition, start.topicId ?? null);
    let ahead: Promise<Checked> | null = null;
    for (let { offset } = start; !signal.aborted; ) {
      const { batches, aborted, end }: Checked = await (ahead ??
        this.fetchIntact(source, { ...start, offset }));
      const { opened, next } = await unpackBatches(batches, aborted, offset);
      offset = next;
      // The broker works on the next answer while this one is decoded. The turn lets the request go out first.
      ahead = next < Math.min(end, until) ? this.fetchIntact(source, { ...start, offset }) : null;
      ahead?.catch(() => {});
      if (ahead !== null) await nextTurn();
      if (signal.aborted) return;
      yield new Fetched(opened, next, end);
    }
  }

  /** The records from `start` up to offset `end`, batch by batch. */
  async *between(start: Place, end: number, signal: AbortSignal): AsyncGenerator<readonly LogRecord[]> {
    if (start.offset >= end) return;
    for await (const { records, next } of this.follow(start, signal, end)) {
      yield next <= end ? records : records.filter(({ offset }) => offset < end);
      if (next >= end) return;
    }
    signal.throwIfAborted();
  }

  close(): Promise<void> {
    return this.link.close();
  }

  private fetchIntact(source: PartitionSource, place: Place): Promise<Checked> {
    let tries = 0;
    return this.link.use((cluster) =>
      fetchChecked(source, cluster, place.offset).catch((error) => {
        if (!(error instanceof DamagedBatch)) throw error;
        const where = `at offset ${error.offset} of partition ${place.partition} of topic "${place.topic}"`;
        if (++tries === TRIES_AT_DAMAGE) throw lastingDamage(error, place.topic, where);
        if (tries === 1) this.access.log.warn(`A batch came damaged, ${where}. Fetching it again.`);
        throw error;
      }),
    );
  }
}

async function fetchChecked(source: PartitionSource, cluster: Cluster, offset: number): Promise<Checked> {
  const response = await source.fetch(cluster, offset);
  const batches = splitBatches(response.bytes, offset);
  if (followOn(batches, offset)) return { ...response, batches };
  const again = splitBatches((await source.fetch(cluster, offset)).bytes, offset);
  return { ...response, batches: agreedBatches(batches, again) };
}

function lastingDamage({ isOldFormat }: DamagedBatch, topic: string, where: string): BasketflowError {
  return new BasketflowError(
    "KAFKA_FAILED",
    isOldFormat
      ? `Topic "${topic}" has records from before Kafka 0.11: copy it to a new topic.`
      : `The batch ${where} failed its checksum on ${TRIES_AT_DAMAGE} connections: check the network and the leader's disk, or move the partition's leadership to a sound replica.`,
  );
}
