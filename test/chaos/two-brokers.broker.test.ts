import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { Link } from "../../infra/kafka/link.js";
import { describeBroker, type PrivateBroker, startPrivateBroker } from "../support/stack.js";
import { jobWithInput, someBaskets } from "./job-with-input.js";
import { TestJob } from "./test-job.js";

/** Asks of the cluster what basketflow itself never does. */
function operatorOf({ kafka }) {
  const link = new Link(kafka, (client) => client.admin());
  onTestFinished(() => link.close());
  const placed = (nodes) => nodes.map((node, partition) => ({ partition, replicas: [node] }));
  return {
    create: (topic, nodes) =>
      link.use((admin) =>
        admin.createTopics({ topics: [{ topic, replicaAssignment: placed(nodes) }], waitForLeaders: false }),
      ),
    move: (topic, nodes) =>
      link.use((admin) =>
        admin.alterPartitionReassignments({ topics: [{ topic, partitionAssignment: placed(nodes) }] }),
      ),
    async leadersOf(topic) {
      const { topics } = await link.use((admin) => admin.fetchTopicMetadata({ topics: [topic] }));
      return topics[0].partitions.map(({ leader }) => leader);
    },
  };
}

describeBroker("a cluster of two brokers", () => {
  let first: PrivateBroker;
  let second: PrivateBroker;
  beforeAll(async () => {
    first = await startPrivateBroker({ properties: { "default.replication.factor": 2 } });
    second = await startPrivateBroker({ joins: first });
  });
  afterAll(() => Promise.all([first?.dispose(), second?.dispose()]));

  it("loses no record when a partition moves to a broker that has already taken its part of a request", async () => {
    const job = await TestJob.open(first, "");
    const operator = operatorOf(job);
    const send = (value) =>
      job.kafka.producer.send(
        job.topic,
        [0, 1].map((partition) => ({ partition, key: null, value })),
      );
    await operator.create(job.topic, [1, 2]);
    await send("before");
    await operator.move(job.topic, [1, 1]);
    await job.until("it had moved", async () =>
      (await operator.leadersOf(job.topic)).every((node) => node === 1),
    );
    await send("after");
    expect((await job.records(job.topic, 1)).map(({ value }) => String(value))).toContain("after");
  });

  it("keeps a job going when one dies for good, and leaves someone else's topic with no leader", async () => {
    const stack = { brokers: `${second.brokers},${first.brokers}` };
    const { job, input, expectRightAnswers } = await jobWithInput(
      "--window tumbling:100 --min-count 8",
      someBaskets(8000),
      stack,
    );
    const operator = operatorOf(job);
    await operator.create("bystander", [2]);
    const [run, replay] = [job.run(), job.replay(input, "--rate 150")];
    const published = () => run.output.stderr.split("Published").length - 1;
    await job.until("a window was published", published);
    expect(await operator.leadersOf(job.topic)).toContain(2);

    await second.kill();
    const before = published();
    await job.until("windows came again", () => published() > before + 2);
    await job.kill(replay);
    for (const started of [job.run(), job.replay(input), run]) await job.succeeded(started);
    await expectRightAnswers();
  });
});
