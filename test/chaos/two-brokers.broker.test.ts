import { expect, it, onTestFinished } from "vitest";
import { Link } from "../../infra/kafka/link.js";
import { describeBroker, startPrivateBroker } from "../support/stack.js";
import { jobWithInput, someBaskets } from "./job-with-input.js";

describeBroker("a cluster that loses a broker for good", () => {
  it("keeps a replicated job going, though someone else's topic is left with no leader", async () => {
    const first = await startPrivateBroker({ properties: { "default.replication.factor": 2 } });
    onTestFinished(first.dispose);
    const second = await startPrivateBroker({ joins: first });
    onTestFinished(second.dispose);
    const { job, input, expectRightAnswers } = await jobWithInput(
      "--window tumbling:100 --min-count 8",
      someBaskets(8000),
      first,
    );
    const link = new Link(job.kafka, (kafka) => kafka.admin());
    onTestFinished(() => link.close());
    const topics = [{ topic: "bystander", replicaAssignment: [{ partition: 0, replicas: [second.nodeId] }] }];
    await link.use((admin) => admin.createTopics({ topics, waitForLeaders: false }));

    const [run, replay] = [job.run(), job.replay(input, "--rate 150")];
    await job.until("a window was published", () => run.output.stderr.includes("Published"));
    const { topics: rows } = await link.use((admin) => admin.fetchTopicMetadata({ topics: [job.topic] }));
    expect(rows[0].partitions.map(({ leader }) => leader)).toContain(second.nodeId);
    await second.kill();
    // Rows are acknowledged again only once the dead broker has been fenced, and its leaders replaced.
    const published = () => run.output.stderr.split("Published").length;
    const before = published();
    await job.until("windows came again", () => published() > before + 2);
    await job.kill(replay);
    for (const started of [job.run(), job.replay(input), run]) await job.succeeded(started);
    await expectRightAnswers();
  });
});
