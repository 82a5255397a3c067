import { expect } from "vitest";
import { connected, kafkaAt } from "../infra/kafka/clients.js";
import { clientsOf, eventually, withoutRegistry } from "../pipelines/kafka/jobs.js";
import { uniqueName } from "../support/stack.js";
import { fixtureLines } from "./fixtures.js";

/** Only a member of a group may commit metadata. */
async function commit(groupId, offsets) {
  const consumer = await connected(
    (await kafkaAt(withoutRegistry())).consumer({ groupId, maxWaitTimeInMs: 50 }),
  );
  await consumer.subscribe({ topic: offsets[0].topic });
  await consumer.run({ autoCommit: false, eachBatch: async () => {} });
  await eventually(() => consumer.commitOffsets(offsets));
  await consumer.disconnect();
}

/** Puts a half-finished job `job` on topic `rows` or `orders` into the broker, under new names. */
export async function loadJob(file, cluster = withoutRegistry()) {
  const kafka = await clientsOf(cluster);
  const producer = await connected((await kafkaAt(withoutRegistry())).producer());
  const names = { topic: uniqueName("rows"), job: uniqueName("job") };
  const renamed = (name) => name.replace(/^(rows|orders)/, names.topic).replace(/^job/, names.job);
  const lines = fixtureLines(file);
  const topics = lines.filter((line) => "partitions" in line);
  await kafka.admin.ensure(topics.map(({ topic, partitions }) => ({ topic: renamed(topic), partitions })));
  for (const { topic, partitions } of topics) {
    // A partition at a time: when a new one is not ready, the others of its request are written twice.
    for (let partition = 0; partition < partitions; partition++) {
      const messages = lines.filter((line) => line.topic === topic && line.partition === partition);
      if (topic === "job.settings")
        messages[0].value = messages[0].value.replace(/(?<="topic":")[^"]+/g, renamed);
      await kafka.admin.ranges(renamed(topic));
      if (messages.length > 0) await producer.send({ topic: renamed(topic), messages });
      expect((await kafka.admin.ranges(renamed(topic)))[partition].end).toBe(messages.length);
    }
  }
  for (const { group, topic, commits } of lines.filter((line) => "group" in line))
    await commit(
      renamed(group),
      commits.map((one, partition) => ({ ...one, partition, topic: renamed(topic) })),
    );
  return { kafka, topic: names.topic, job: { ...cluster, job: names.job } };
}
