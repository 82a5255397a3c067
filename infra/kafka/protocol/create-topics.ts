import type { Api, Request } from "./request.js";

export interface NewTopic {
  readonly topic: string;
  readonly partitions: number;
  readonly replicationFactor: number;
  readonly settings: Readonly<Record<string, string>>;
}

export interface Creation {
  readonly topic: string;
  readonly code: number;
  readonly reason: string;
}

/** kafkajs stops at version 3, and drops the broker's reasons. */
export const CREATE_TOPICS: Api = { name: "CreateTopics", key: 19, oldest: 2, newest: 4, flexibleFrom: 5 };
/** The first version in which a replication factor of -1 means the broker's default. */
export const DEFAULT_REPLICATION_FROM = 4;

const TIMEOUT_MS = 20_000;

export function createTopicsRequest(topics: readonly NewTopic[]): Request<Creation[]> {
  return {
    api: CREATE_TOPICS,
    write(out): void {
      out.structs(topics, ({ topic, partitions, replicationFactor, settings }) => {
        // The empty list leaves the placing of replicas to the broker.
        out.string(topic).writeInt32(partitions).writeInt16(replicationFactor).count(0);
        out.structs(Object.entries(settings), ([name, value]) => out.string(name).string(value));
      });
      // The zero says that this is no dry run.
      out.writeInt32(TIMEOUT_MS).writeInt8(0);
    },
    read(answer): Creation[] {
      // Passes over the throttle time.
      answer.skip(4);
      return answer.structs(() => ({
        topic: answer.string(),
        code: answer.int16(),
        reason: answer.string(),
      }));
    },
  };
}
