import { expect, it } from "vitest";
import { status } from "../../../pipelines/api/index.js";
import { environmentOf, eventually, startJob } from "../../pipelines/kafka/jobs.js";
import { END, foreignTopic, row, watermark } from "../../pipelines/kafka/rows.js";
import { basketflow } from "../../support/command.js";
import { describeBroker } from "../../support/stack.js";

describeBroker("the status command", () => {
  it("shows a job that a partition holds back, one that is stopped, and one that has ended", async () => {
    const { topic, send } = await foreignTopic(3);
    await send(0, row("x", 1, "a"), watermark(30));
    await send(1, row("y", 12, "a"), watermark(10), row("z", 2, "late"));
    await send(2, watermark(20));
    const { job, stop } = await startJob(topic, { window: "tumbling:10", minCount: 1 });
    const show = async (flags = "") =>
      (await basketflow(`status --job ${job.job}${flags}`, environmentOf(job))).stdout;

    const running = {
      ...{ job: job.job, topic: topic.topic, settings: { window: "tumbling:10", minCount: "1" } },
      members: [
        { role: "worker", partitions: [0, 1, 2] },
        { role: "reconciler", partitions: [0] },
      ],
      partitions: [30, 10, 20].map((watermark, partition) => ({
        partition,
        watermark,
        lag: 0,
        hasEnded: false,
      })),
      ...{ holdingBack: [1], lastWindow: { start: 0, end: 10 }, hasEnded: false, deadLetters: 1 },
    };
    await eventually(async () => expect(await status(job)).toMatchObject(running));
    const [json, table] = await Promise.all([show(" --output jsonl"), show()]);
    expect(JSON.parse(json)).toMatchObject(running);
    expect(table).toMatch(/^Settings +--window tumbling:10 --min-count 1 /m);
    expect(table).toMatch(/^State +running; 0 records to read; held back by partition 1$/m);
    expect(table).toMatch(/^ +1 +0 +10 +basketflow-\S+ +<- holds the next window back$/m);

    await stop();
    for (const partition of [0, 1, 2]) await send(partition, END);
    expect(await show()).toMatch(
      /^State +stopped: no worker and no reconciler is running; 3 records to read/m,
    );

    await (await startJob(topic, { job: job.job, exitAtEnd: true })).ended;
    expect(await show()).toMatch(/^State +ended: every window is published\nLast window +Positions 10–19$/m);
  });
});
