import type { Admin, Commit } from "./kafka/admin.js";
import type { LogReader } from "./kafka/log-reader.js";
import type { GroupSpec, Membership } from "./kafka/membership.js";
import type { Producer } from "./kafka/producer.js";
import type { Log } from "./monitoring/log.js";
import type { Codec, Codecs, Decoder, OpenDecoder } from "./registry/codec.js";

export type { Fetched } from "./kafka/log/fetched.js";
export type { RecordWalker } from "./kafka/log/record-walker.js";
export type { LogRecord, Place } from "./kafka/log-reader.js";
export type { OutgoingRecord } from "./kafka/producer.js";
export type { Schemas } from "./registry/schema-store.js";
export type { Codec, Codecs, Commit, Decoder, OpenDecoder };

export interface WallClock {
  /** Milliseconds since some fixed moment. */
  now(): number;
  /** Milliseconds since 1970, as Kafka's timestamps count. Unlike `now`, it may jump. */
  epochMs(): number;
  /** Rejects when `signal` aborts. */
  sleep(ms: number, signal: AbortSignal): Promise<void>;
}

export type Member = Pick<Membership, "commit" | "rebalance" | "close" | "ended">;

export interface Ports {
  /** Reads a log from an offset. */
  readonly reader: Pick<LogReader, "follow" | "between">;
  /** Appends to a log, in order and at least once. */
  readonly producer: Pick<Producer, "send" | "sendPacked" | "flush">;
  /** Makes, measures and trims logs, and reads a group's commits. */
  readonly admin: Pick<
    Admin,
    | "exists"
    | "isVisible"
    | "topicId"
    | "cleanupOf"
    | "ensure"
    | "ranges"
    | "ends"
    | "offsetsAt"
    | "partitionCount"
    | "isCompacted"
    | "commits"
    | "purge"
  >;
  /** Takes a place in a group, which deals out partitions and takes their commits. */
  join(group: GroupSpec): Member;
  readonly clock: WallClock;
  readonly codecs: Codecs;
  readonly log: Log;
  /** How long an outage may last before it is a failure. */
  readonly patienceMs: number;
}
