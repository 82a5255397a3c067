import { openKafka } from "../infra/kafka/open-kafka.js";
import { createLog } from "../infra/monitoring/log.js";
import type { StackAddresses } from "../infra/stack/stack.js";
import { freshName } from "./broker.js";
import { type Finished, measure } from "./measure.js";

export const PARTITIONS = 8;

/** At its best: it neither waits for data that is there, nor pauses for a full queue. */
export function kcatConsuming({ brokers }: StackAddresses, topic: string, format: string): string[] {
  const tuning = [
    "fetch.wait.max.ms=10",
    "queued.min.messages=10000000",
    "queued.max.messages.kbytes=2097151",
  ];
  return [
    "kcat",
    "-C",
    "-e",
    "-q",
    "-b",
    brokers,
    "-t",
    topic,
    "-f",
    format,
    ...tuning.flatMap((one) => ["-X", one]),
  ];
}

/** Publishes a file's lines to a new topic, which is made off the clock. */
export async function kcatProduce(
  { brokers }: StackAddresses,
  file: string,
  ...flags: string[]
): Promise<Finished & { topic: string }> {
  const topic = freshName();
  const kafka = await openKafka({ brokers: [brokers] }, createLog(undefined), 60_000);
  await kafka.admin.ensure([{ topic, partitions: PARTITIONS }]);
  await kafka.admin.ranges(topic);
  await kafka.close();
  return { ...(await measure(["kcat", "-P", "-b", brokers, "-t", topic, ...flags, "-l", file])), topic };
}
