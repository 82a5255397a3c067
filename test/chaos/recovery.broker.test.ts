import { expect, it } from "vitest";
import { Link } from "../../infra/kafka/link.js";
import { describeBroker } from "../support/stack.js";
import { jobWithInput, someBaskets } from "./job-with-input.js";
import { PARTITIONS } from "./test-job.js";

describeBroker("a job that is started again", () => {
  it("finishes a window whose reconciler and worker both died between a request and its answer", async () => {
    const { job, input, expectRightAnswers } = await jobWithInput(
      "--plan levelwise --min-count 8",
      someBaskets(2000),
    );
    const worker = job.run("worker");
    await job.succeeded(job.replay(input));
    await job.until("the job began", () => job.exists());
    await job.until("all had proposed", async () => (await job.length(job.topics.candidates)) >= PARTITIONS);
    await job.kill(worker);
    const reconciler = job.run("reconciler");
    await job.until("it had asked", async () => (await job.length(job.topics.requests)) >= PARTITIONS);
    await job.kill(reconciler);
    expect(await job.length(job.topics.counts)).toBe(0);
    await job.succeeded(job.run());
    await expectRightAnswers();
  });

  it.each(["all", "cumulative:500"])(
    "publishes nothing more after its end, with --window %s",
    async (window) => {
      const { job, input, expectRightAnswers } = await jobWithInput(
        `--window ${window} --min-count 8`,
        someBaskets(2000),
      );
      const first = [job.replay(input), job.run(), job.run()];
      for (const started of first) await job.succeeded(started);
      const published = await job.length(job.topics.results);
      async function expectEnded() {
        const { stdout } = await job.succeeded(job.start(`status --job ${job.name} --output jsonl`));
        expect(JSON.parse(stdout).hasEnded).toBe(true);
        expect(await job.length(job.topics.results)).toBe(published);
      }
      await expectEnded();
      for (const started of [job.replay(input), job.run("worker"), job.run("reconciler")])
        await job.succeeded(started);
      await job.expireCommits();
      await job.succeeded(job.run());
      await expectEnded();
      await expectRightAnswers();
    },
  );

  it.each([
    ["stops if retention took rows that it needs", "cumulative:100", 1],
    ["goes on if retention took only rows of finished windows", "tumbling:100", 0],
  ])("%s", async (_, window, status) => {
    const { job, input, expectRightAnswers } = await jobWithInput(
      `--window ${window} --min-count 8`,
      someBaskets(8000),
    );
    const [first, replay] = [job.run(), job.replay(input, "--rate 150")];
    await job.until("the job began", () => job.exists());
    await job.until("a window was finished", async () =>
      (await job.workerCommits()).every((commit) => commit?.finishedUpTo > 0),
    );
    // A worker that took several windows in one fetch still needs its start.
    if (status === 0)
      await job.until("the first row was no longer needed", async () => {
        const commits = await job.kafka.admin.commits(`${job.name}.workers`, job.topic);
        return commits[2]?.offset > 0;
      });
    for (const victim of [first, replay]) await job.kill(victim);
    await job.kafka.admin.purge(job.topic, [0, 0, 1, 0]);
    await job.succeeded(job.replay(input));

    const outcome = await job.run().ended;
    expect(outcome.status).toBe(status);
    expect(await job.hasEnded()).toBe(status === 0);
    if (status === 0) return expectRightAnswers();
    expect(outcome.stderr).toContain(
      `error: Topic "${job.topic}" no longer holds offset 0 of partition 2, which is still needed`,
    );
  });
});

describeBroker("a job that was deleted", () => {
  it("gives up its name once its consumer groups are gone too", async () => {
    const { job, input, expectRightAnswers } = await jobWithInput(
      "--window tumbling:500 --min-count 8",
      someBaskets(2000),
    );
    for (const started of [job.replay(input), job.run()]) await job.succeeded(started);
    const link = new Link(job.kafka, (kafka) => kafka.admin());
    await link.use(async (admin) => {
      const topics = (await admin.listTopics()).filter((topic) => topic.startsWith(job.name));
      await admin.deleteTopics({ topics });
    });
    await link.close();
    await job.until("its topics were gone", async () => !(await job.kafka.admin.exists(job.topics.settings)));
    const refused = await job.run().ended;
    expect(refused.stderr).toContain(`has left consumer group "${job.name}.workers": finish with`);
    job.processes.length = 0;
    await job.expireCommits();
    await job.succeeded(job.run());
    await expectRightAnswers();
  });
});

describeBroker("a replay to a stream that has ended", () => {
  it("cannot open it again", async () => {
    const { job, input } = await jobWithInput("", someBaskets(10));
    await job.succeeded(job.replay(input));
    for (const flag of ["--keep-open", "--append"]) {
      expect((await job.replay(input, flag).ended).stderr).toContain("has ended and cannot be opened again");
    }
  });
});
