import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { WINDOWS_AHEAD } from "../../operators/hold-windows.js";
import { describeBroker } from "../support/stack.js";
import { jobWithInput, someBaskets } from "./job-with-input.js";
import { PARTITIONS } from "./test-job.js";

// Longer than a test waits, so that only leaving the group can hand a partition over.
const PATIENT = "--exit-at-end --session-timeout 5m";

const sharesOf = async (job, role) =>
  new Map((await job.members(role)).map(({ process, partitions }) => [process, partitions]));

describeBroker("processes that share a job", () => {
  it("keeps a second reconciler standing by, and hands over at once on SIGTERM", async () => {
    const { job, input, expectRightAnswers } = await jobWithInput(
      "--window tumbling:100 --min-count 8",
      someBaskets(8000),
    );
    const [worker, first] = [job.run("worker", PATIENT), job.run("reconciler", PATIENT)];
    const replay = job.replay(input, "--rate 150");
    await job.until("a window was published", () => first.output.stderr.includes("Published"));
    const second = job.run("reconciler", PATIENT);
    await job.until("it stood by", () => second.output.stderr.includes("Standing by as a reconciler."));
    await job.untilGrown(job.topics.results);
    expect(await sharesOf(job, "reconciler")).toEqual(
      new Map([
        [first, [0]],
        [second, []],
      ]),
    );
    expect([...(await sharesOf(job, "worker")).values()]).toEqual([[0, 1, 2, 3]]);
    expect(second.output.stderr).not.toContain("Published");

    first.child.kill("SIGTERM");
    await job.succeeded(first);
    await job.until("the second took over", () => second.output.stderr.includes("Published"));
    await job.kill(replay);
    for (const started of [job.replay(input), worker, second]) await job.succeeded(started);
    await expectRightAnswers();
    const keys = (await job.records(job.topics.results)).map(({ key }) => String(key));
    expect(new Set(keys).size).toBe(keys.length);
  });

  it("moves only the partitions that a new worker takes, and takes them back when it leaves", async () => {
    const { job } = await jobWithInput("--min-count 8", []);
    async function untilSharedBy(workers) {
      return job.until(`${workers} workers held partitions`, async () => {
        const shares = [...(await sharesOf(job, "worker"))].filter(([, held]) => held.length > 0);
        // While the group rebalances, those that stay are still listed with their old shares.
        const isSettled = shares.flatMap(([, held]) => held).length === PARTITIONS;
        return isSettled && shares.length === workers && new Map(shares);
      });
    }
    const founders = [job.run("worker", PATIENT), job.run("worker", PATIENT)];
    const before = await untilSharedBy(2);
    const guest = job.run("worker", PATIENT);
    const during = await untilSharedBy(3);
    expect(during.get(guest)).toHaveLength(1);
    guest.child.kill("SIGTERM");
    await job.succeeded(guest);
    const after = await untilSharedBy(2);
    for (const founder of founders) {
      expect(before.get(founder)).toEqual(expect.arrayContaining(during.get(founder)));
      expect(after.get(founder)).toEqual(before.get(founder));
    }
  });

  it("pauses the workers while the reconciler is absent or stuck", async () => {
    const { job, input, expectRightAnswers } = await jobWithInput(
      "--window tumbling:100 --min-count 12",
      someBaskets(30_000),
    );
    await job.succeeded(job.replay(input));
    const worker = job.run("worker", PATIENT);
    async function expectPause() {
      await job.until("every partition was read from", async () =>
        (await job.workerCommits()).every((commit) => commit?.position > 0),
      );
      await job.until("the workers were ahead", async () =>
        (await windowsAhead()).every((n) => n >= WINDOWS_AHEAD),
      );
      // Time for a worker that did not pause to show it.
      await sleep(1500);
      for (const ahead of await windowsAhead()) expect(ahead).toBe(WINDOWS_AHEAD);
    }
    async function windowsAhead() {
      const proposals = (await job.decoded(job.topics.candidates, "exchange")).filter(
        ({ kind }) => kind === "PROPOSAL",
      );
      return (await job.workerCommits()).map(({ finishedUpTo }, own) => {
        return proposals.filter(({ partition, upTo }) => partition === own && upTo > finishedUpTo).length;
      });
    }
    await expectPause();
    const ranges = await job.kafka.admin.ranges(job.topic);
    const unread = (await job.workerCommits()).filter(
      ({ position }, partition) => position < ranges[partition].end,
    );
    expect(unread).toHaveLength(PARTITIONS);

    const reconciler = job.run("reconciler", PATIENT);
    reconciler.child.stderr.on("data", function freezeOnce(text) {
      if (!text.includes("Published")) return;
      reconciler.child.stderr.off("data", freezeOnce);
      reconciler.child.kill("SIGSTOP");
    });
    await job.until("it published", () => reconciler.output.stderr.includes("Published"));
    await expectPause();
    reconciler.child.kill("SIGCONT");
    for (const started of [worker, reconciler]) await job.succeeded(started);
    await expectRightAnswers();
  });
});
