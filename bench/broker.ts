import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { openKafka } from "../infra/kafka/open-kafka.js";
import { createLog } from "../infra/monitoring/log.js";
import type { LogRecord } from "../infra/ports.js";
import { type StackAddresses, stackDown, stackUp } from "../infra/stack/stack.js";
import { CACHE } from "./cache.js";
import { basketflow, type Finished } from "./measure.js";
import type { Row, Suite } from "./rows.js";

export const freshName = (): string => `bench-${randomUUID()}`;

export function flagsOf({ brokers, registry }: StackAddresses): string[] {
  return ["--brokers", brokers, "--registry", registry];
}

/** Times a new job to the end of its topic. The answer is what a subscriber then prints. */
export async function runJob(
  stack: StackAddresses,
  topic: string,
  flags: readonly string[],
  output: string,
): Promise<Finished> {
  const job = ["--job", freshName(), "--exit-at-end", ...flagsOf(stack)];
  const run = await basketflow("run", "--topic", topic, ...flags, ...job);
  return { ...run, answer: (await basketflow("subscribe", "--output", output, ...job)).answer };
}

/** Visits every record that a topic holds. */
export async function eachRecord(
  { brokers }: StackAddresses,
  topic: string,
  visit: (record: LogRecord) => void,
): Promise<void> {
  const kafka = await openKafka({ brokers: [brokers] }, createLog(undefined), 60_000);
  for (const [partition, { start, end }] of (await kafka.admin.ranges(topic)).entries())
    for await (const records of kafka.reader.between(
      { topic, partition, offset: start },
      end,
      new AbortController().signal,
    ))
      for (const record of records) visit(record);
  await kafka.close();
}

/** Gives a suite an empty stack of its own. */
export function onStack(suite: (rounds: number, stack: StackAddresses) => AsyncGenerator<Row>): Suite {
  return async function* (rounds) {
    const home = join(CACHE, "stack");
    const remove = async (): Promise<void> => {
      await stackDown({ home });
      rmSync(home, { recursive: true, force: true });
    };
    await remove();
    try {
      yield* suite(rounds, await stackUp({ home, anyPorts: true }));
    } finally {
      await remove();
    }
  };
}
