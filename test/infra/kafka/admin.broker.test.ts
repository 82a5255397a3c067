import { expect, it } from "vitest";
import { TestJob } from "../../chaos/test-job.js";
import { describeBroker, testStack } from "../../support/stack.js";

// After a fault the client is replaced, so any call can be the first on a new one.
describeBroker("the first call of an admin client", () => {
  it.each([
    ["commits", (admin, topic) => admin.commits(topic, topic), [null]],
    ["members", (admin, topic) => admin.members(topic), []],
    ["exists", (admin, topic) => admin.exists(topic), true],
    ["partitionCount", (admin, topic) => admin.partitionCount(topic), 1],
    [
      "purge",
      (admin, topic) => admin.purge(topic, [1]).then(() => admin.ranges(topic)),
      [{ start: 1, end: 1 }],
    ],
  ])("may be %s", async (_, call, expected) => {
    const job = await TestJob.open(testStack(), "");
    await job.kafka.admin.ensure([{ topic: job.topic, partitions: 1 }]);
    await job.kafka.producer.send(job.topic, [{ partition: 0, key: null, value: "x" }]);
    expect(await call((await job.connectAgain()).admin, job.topic)).toEqual(expected);
  });
});
