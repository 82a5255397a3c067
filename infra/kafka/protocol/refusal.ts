/// <reference path="./internals.d.ts" />
import errors from "kafkajs/src/protocol/error.js";

export const KAFKA_ERROR = {
  offsetOutOfRange: 1,
  unknownTopic: 3,
  leaderNotAvailable: 5,
  invalidTopic: 17,
  rebalancing: 27,
  topicDenied: 29,
  clusterDenied: 31,
  topicExists: 36,
  invalidConfig: 40,
  policyViolation: 44,
} as const;

/** What a request was about. Kafka's errors do not say, and a user cannot mend them without it. */
export interface Subject {
  readonly topic?: string;
  readonly group?: string;
  /** The operation that an ACL must allow. */
  readonly right?: "Describe" | "DescribeConfigs" | "Create" | "Read" | "Write" | "Delete";
  /** The broker's own words. */
  readonly reason?: string;
}

/** Newer than kafkajs, which would take them for final. All pass with time or with fresh metadata. */
const PASSING: Readonly<Record<number, string>> = {
  89: "THROTTLING_QUOTA_EXCEEDED",
  100: "UNKNOWN_TOPIC_ID",
  103: "INCONSISTENT_TOPIC_ID",
};

export function errorOfCode(code: number, subject: Subject = {}): Error {
  const type = PASSING[code];
  const error = type ? Object.assign(new Error(type), { type }) : errors.createErrorFromCode(code);
  return Object.assign(error, subject);
}

/** Adds the subject to whatever `work` fails with. */
export function about<T>(subject: Subject, work: Promise<T>): Promise<T> {
  return work.catch((error) => {
    throw error instanceof Error ? Object.assign(error, subject) : error;
  });
}
