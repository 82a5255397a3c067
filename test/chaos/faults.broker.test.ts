import { afterAll, beforeAll, expect, it } from "vitest";
import { describeBroker, type PrivateBroker, startPrivateBroker, testStack } from "../support/stack.js";
import { runRound } from "./round.js";
import { SCENARIOS } from "./scenarios.js";
import { TestJob } from "./test-job.js";

describeBroker("no fault changes an answer", () => {
  let broker: PrivateBroker;
  beforeAll(async () => {
    broker = await startPrivateBroker();
  });
  afterAll(() => broker?.dispose());

  it.each([
    [
      "sliding rules by timestamp",
      ["worker killed", "reconciler frozen", "replay killed", "broker frozen", "undecodable records"],
    ],
    [
      "tumbling son with fallbacks",
      ["broker stopped", "worker joins and leaves", "all killed, and inner topics trimmed"],
    ],
    ["cumulative levelwise, packed", ["reconciler killed", "broker killed"]],
    ["grace, with no watermarks", ["worker frozen", "all killed, and commits expired"]],
  ])("%s: %j", async (name, faults) => {
    await runRound({ scenario: SCENARIOS[name], seed: 1, faults, broker, registry: testStack().registry });
  });

  it("lets a process end with status 0 on SIGTERM while the broker is down", async () => {
    const job = await TestJob.open(broker, "--min-count 2");
    const run = job.run();
    await job.until("it was at work", () => run.output.stderr.includes("Working on partitions"));
    await broker.kill();
    await job.until("it told of the outage", () =>
      run.output.stderr.includes("Trying again for up to 10 minutes"),
    );
    run.child.kill("SIGTERM");
    expect((await run.ended).status).toBe(0);
  });
});
