import { setImmediate as nextTurn } from "node:timers/promises";
import type { Cluster } from "kafkajs";
import { brokerOf } from "../protocol/cluster.js";
import { fetchRequest, type PartitionRequest, type PartitionResponse } from "../protocol/fetch.js";
import { ask } from "../protocol/request.js";

interface Want extends PartitionRequest {
  readonly resolve: (response: PartitionResponse) => void;
  readonly reject: (error: unknown) => void;
}

const SHORTEST_POLL_MS = 2;
const LONGEST_POLL_MS = 1000;

const fetchers = new WeakMap<Cluster, Map<number, BrokerFetcher>>();

/** A broker answers one request at a time, so everyone who wants its partitions shares one. */
export class BrokerFetcher {
  private waiting: Want[] = [];
  private isFetching: boolean = false;
  private lastWanted: ReadonlySet<string> = new Set();
  private changedAt: number = 0;

  private constructor(
    private readonly cluster: Cluster,
    private readonly nodeId: number,
  ) {}

  static of(cluster: Cluster, nodeId: number): BrokerFetcher {
    const byNode = fetchers.get(cluster) ?? new Map<number, BrokerFetcher>();
    const fetcher = byNode.get(nodeId) ?? new BrokerFetcher(cluster, nodeId);
    fetchers.set(cluster, byNode.set(nodeId, fetcher));
    return fetcher;
  }

  fetch(request: PartitionRequest): Promise<PartitionResponse> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ ...request, resolve, reject });
      if (!this.isFetching) void this.serve();
    });
  }

  private async serve(): Promise<void> {
    this.isFetching = true;
    // The turn lets those who were just answered ask again, rather than wait out the others' long poll.
    for (await nextTurn(); this.waiting.length > 0; await nextTurn()) {
      const wants = this.takeOnePerPartition();
      try {
        for (const response of await this.send([...wants.values()], this.pollFor(wants))) {
          wants.get(keyOf(response))?.resolve(response);
          wants.delete(keyOf(response));
        }
        // Those that the broker left out, as it does when it throttles, are asked for again.
        this.waiting.push(...wants.values());
      } catch (error) {
        for (const want of [...wants.values(), ...this.waiting.splice(0)]) want.reject(error);
      }
    }
    this.isFetching = false;
  }

  /** A topic that was made anew can be wanted under two ids, and a request has room for one. */
  private takeOnePerPartition(): Map<string, Want> {
    const wants = new Map<string, Want>();
    const ids = new Map<string, string | null>();
    for (const want of this.waiting.splice(0)) {
      if (!ids.has(want.topic)) ids.set(want.topic, want.topicId);
      if (wants.has(keyOf(want)) || ids.get(want.topic) !== want.topicId) this.waiting.push(want);
      else wants.set(keyOf(want), want);
    }
    return wants;
  }

  /**
   * Whoever asks during a poll waits for its end. So polls are short while readers come and go, and grow long, which
   * keeps an idle job quiet, while the same ones ask.
   */
  private pollFor(wants: ReadonlyMap<string, Want>): number {
    const { lastWanted } = this;
    const now = performance.now();
    if (wants.size !== lastWanted.size || [...wants.keys()].some((key) => !lastWanted.has(key)))
      this.changedAt = now;
    this.lastWanted = new Set(wants.keys());
    return Math.min(Math.max(SHORTEST_POLL_MS, Math.floor((now - this.changedAt) / 4)), LONGEST_POLL_MS);
  }

  private async send(wants: Want[], waitMs: number): Promise<PartitionResponse[]> {
    // Only the first partition with data is sure to be answered, so each takes its turn at the front.
    wants.push(...wants.splice(0, Math.floor(Math.random() * wants.length)));
    return ask(await brokerOf(this.cluster, String(this.nodeId)), fetchRequest(wants, waitMs));
  }
}

function keyOf({ topic, partition }: { topic: string; partition: number }): string {
  return `${topic}/${partition}`;
}
