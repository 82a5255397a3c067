import { expect, it, onTestFinished, vi } from "vitest";
import { jobWithInput, someBaskets } from "../../chaos/job-with-input.js";
import { startCommand } from "../../support/command.js";
import { startProxy } from "../../support/kafka-proxy.js";
import { describeBroker, testStack } from "../../support/stack.js";

const within = (seconds, check) => vi.waitFor(check, { timeout: seconds * 1000, interval: 200 });

describeBroker("a network that is cut with no reset", () => {
  it("shows in /readyz and the log within 15 s, and is got over within 30 s of its repair", async () => {
    const { job, input, expectRightAnswers } = await jobWithInput(
      "--window tumbling:100 --min-count 8",
      someBaskets(6000),
    );
    const proxy = await startProxy(testStack().brokers);
    onTestFinished(proxy.close);
    const behindProxy = `--brokers ${proxy.brokers} --metrics-port 0`;
    // A session that outlasts the test: the group must not wait for the member that was cut off.
    const run = job.run("all", `--exit-at-end --session-timeout 5m ${behindProxy}`);
    const replay = job.replay(input, `--rate 50 ${behindProxy}`);
    // After its first basket, this one has nothing to send.
    const idle = startCommand(
      `replay ${input} --topic ${job.topic}-idle --rate 0.01 --threads 1 ${behindProxy}`,
    );
    const watched = [run, replay, idle];
    const probe = ({ output }) =>
      fetch(`${/http:[^"\s]+(?=\/metrics)/.exec(output.stderr)}/readyz`).then(({ status }) => status);
    const expectAll = async (processes, status) =>
      expect(await Promise.all(processes.map(probe))).toEqual(processes.map(() => status));
    await within(90, () => expectAll(watched, 200));
    await job.until("a window was published", () => run.output.stderr.includes("Published"));

    const repair = proxy.cut();
    await within(15, () => expectAll(watched, 503));
    for (const { output } of watched)
      expect(output.stderr).toMatch(/has not answered for 10 seconds|no answer in time/);
    repair("dead");
    const published = () => run.output.stderr.split("Published").length;
    const before = published();
    await within(30, () => expect(published()).toBeGreaterThan(before));
    await within(30, () => expectAll(watched, 200));
    await job.kill(replay);
    for (const started of [job.replay(input), run]) await job.succeeded(started);
    await expectRightAnswers();
  });
});
