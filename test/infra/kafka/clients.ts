import type { Kafka } from "kafkajs";
import { onTestFinished, vi } from "vitest";
import { resolveConnection } from "../../../infra/connection.js";
import { createKafka } from "../../../infra/kafka/client.js";
import type { ConnectionOptions } from "../../../schemas/options/connection.js";
import { uniqueName } from "../../support/stack.js";

export const kafkaAt = async (options: ConnectionOptions) => createKafka(await resolveConnection(options));

export async function connected<Client extends { connect(): Promise<void>; disconnect(): Promise<void> }>(
  client: Client,
) {
  onTestFinished(() => client.disconnect());
  await client.connect();
  return client;
}

export async function newTopic(kafka: Kafka, settings = {}) {
  const topic = uniqueName("client");
  const admin = await connected(kafka.admin());
  await admin.createTopics({ topics: [{ topic, numPartitions: 1, ...settings }], waitForLeaders: false });
  await vi.waitFor(() => admin.fetchTopicOffsets(topic), { timeout: 60_000 });
  await admin.disconnect();
  return topic;
}

/** Follows a topic from its start. The result waits until `last` has come, and gives every value so far. */
export async function follow(kafka: Kafka, topic: string) {
  const values: string[] = [];
  const consumer = await connected(kafka.consumer({ groupId: uniqueName("reader"), maxWaitTimeInMs: 100 }));
  await consumer.subscribe({ topic, fromBeginning: true });
  await consumer.run({
    eachBatch: async ({ batch }) => {
      for (const { value } of batch.messages) values.push(String(value));
    },
  });
  return (last: string) => vi.waitUntil(() => values.includes(last) && values, { timeout: 120_000 });
}
