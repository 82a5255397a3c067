/// <reference path="./internals.d.ts" />
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Cluster } from "kafkajs";
import fetchRequest from "kafkajs/src/protocol/requests/fetch/v11/request.js";
import { askBroker, errorOfCode, type Parser } from "./cluster.js";
import { type PartitionResponse, parseFetchResponse } from "./fetch-response.js";

export interface Place {
  readonly topic: string;
  readonly partition: number;
  readonly offset: number;
}

interface Want extends Place {
  readonly resolve: (response: PartitionResponse) => void;
  readonly reject: (error: unknown) => void;
}

/** Also the longest that a reader who was paused waits for the request in flight. */
const LONG_POLL_MS = 200;
const PARTITION_BYTES = 1 << 18;
const RESPONSE_BYTES = 1 << 23;

const RESPONSE: Parser<ReturnType<typeof parseFetchResponse>> = {
  decode: async (bytes) => bytes,
  parse: async (bytes) => parseFetchResponse(bytes),
};

/** A broker answers one request at a time, so everyone who wants its partitions shares one. */
export class BrokerFetcher {
  private waiting: Want[] = [];
  private isFetching: boolean = false;

  constructor(
    private readonly cluster: Cluster,
    private readonly nodeId: string,
  ) {}

  fetch(place: Place): Promise<PartitionResponse> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ ...place, resolve, reject });
      if (!this.isFetching) void this.serve();
    });
  }

  private async serve(): Promise<void> {
    this.isFetching = true;
    // The turn lets those who were just answered ask again, rather than wait out the others' long poll.
    for (await nextTurn(); this.waiting.length > 0; await nextTurn()) {
      const wants = this.takeOnePerPartition();
      try {
        const { errorCode, partitions } = await this.send([...wants.values()]);
        for (const response of partitions) wants.get(keyOf(response))?.resolve(response);
        // Those that the broker left out, as it does when it throttles, are asked for again.
        for (const response of partitions) wants.delete(keyOf(response));
        if (errorCode !== 0) throw errorOfCode(errorCode);
        this.waiting.push(...wants.values());
      } catch (error) {
        for (const want of [...wants.values(), ...this.waiting.splice(0)]) want.reject(error);
      }
    }
    this.isFetching = false;
  }

  private takeOnePerPartition(): Map<string, Want> {
    const wants = new Map<string, Want>();
    for (const want of this.waiting.splice(0)) {
      if (wants.has(keyOf(want))) this.waiting.push(want);
      else wants.set(keyOf(want), want);
    }
    return wants;
  }

  private async send(wants: Want[]): Promise<ReturnType<typeof parseFetchResponse>> {
    // Only the first partition with data is sure to be answered, so each takes its turn at the front.
    wants.push(...wants.splice(0, Math.floor(Math.random() * wants.length)));
    const topics = [...new Set(wants.map(({ topic }) => topic))].map((topic) => ({
      topic,
      partitions: wants
        .filter((want) => want.topic === topic)
        .map(({ partition, offset }) => ({ partition, fetchOffset: offset, maxBytes: PARTITION_BYTES })),
    }));
    const options = {
      replicaId: -1,
      maxWaitTime: LONG_POLL_MS,
      minBytes: 1,
      maxBytes: RESPONSE_BYTES,
      topics,
    };
    return askBroker(this.cluster, this.nodeId, fetchRequest(options), RESPONSE);
  }
}

function keyOf({ topic, partition }: Omit<Place, "offset">): string {
  return `${topic}/${partition}`;
}
