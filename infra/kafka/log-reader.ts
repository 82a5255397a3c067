import type { Cluster } from "kafkajs";
import { BasketflowError } from "../../schemas/errors.js";
import { type KafkaAccess, Link } from "./link.js";
import { BrokerFetcher, type Place } from "./log/broker-fetcher.js";
import { createCluster, errorOfCode, leaderOf } from "./log/cluster.js";
import type { PartitionResponse } from "./log/fetch-response.js";
import { type LogRecord, unpackBatches } from "./log/record-batches.js";

export type { LogRecord, Place };

export interface Fetched {
  /** Empty when the partition was quiet. */
  readonly records: readonly LogRecord[];
  /** The offset after these records. */
  readonly next: number;
  /** Where the log ended when they were fetched. */
  readonly end: number;
}

const OFFSET_OUT_OF_RANGE = 1;

/** Reads committed records from any offset. It fetches only when asked, which is all the backpressure needed. */
export class LogReader {
  private readonly link: Link<Cluster>;
  private readonly fetchers: WeakMap<Cluster, Map<string, BrokerFetcher>> = new WeakMap();

  constructor(access: KafkaAccess) {
    this.link = new Link(access, createCluster);
  }

  /** Follows a partition until `signal` aborts. Throws RECORDS_LOST if the log no longer holds what is next. */
  async *follow(start: Place, signal: AbortSignal): AsyncGenerator<Fetched> {
    for (let { offset } = start; !signal.aborted; ) {
      const place = { ...start, offset };
      const response = await this.link.use((cluster) => this.fetch(cluster, place));
      const { records, next } = await unpackBatches(response, offset);
      if (signal.aborted) return;
      offset = next;
      yield { records, next, end: response.end };
    }
  }

  /** The records from `start` up to offset `end`, batch by batch. */
  async *between(start: Place, end: number, signal: AbortSignal): AsyncGenerator<readonly LogRecord[]> {
    if (start.offset >= end) return;
    for await (const { records, next } of this.follow(start, signal)) {
      yield next <= end ? records : records.filter(({ offset }) => offset < end);
      if (next >= end) return;
    }
    signal.throwIfAborted();
  }

  close(): Promise<void> {
    return this.link.close();
  }

  private async fetch(cluster: Cluster, place: Place): Promise<PartitionResponse> {
    const { topic, partition, offset } = place;
    const response = await this.fetcherOf(cluster, await leaderOf(cluster, topic, partition)).fetch(place);
    if (response.errorCode === OFFSET_OUT_OF_RANGE) {
      throw new BasketflowError(
        "RECORDS_LOST",
        `Topic "${topic}" no longer holds offset ${offset} of partition ${partition}, which is still needed: retention or a deletion removed it. Raise the topic's retention, publish the rows again, and start a new job.`,
      );
    }
    if (response.errorCode !== 0) throw errorOfCode(response.errorCode);
    return response;
  }

  private fetcherOf(cluster: Cluster, nodeId: string): BrokerFetcher {
    const byNode = this.fetchers.get(cluster) ?? new Map<string, BrokerFetcher>();
    const fetcher = byNode.get(nodeId) ?? new BrokerFetcher(cluster, nodeId);
    this.fetchers.set(cluster, byNode.set(nodeId, fetcher));
    return fetcher;
  }
}
