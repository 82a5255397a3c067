import { afterAll, beforeAll, expect, it } from "vitest";
import { describeBroker, testStack } from "../support/stack.js";
import { type Cluster, startCluster } from "./cluster.js";
import { runRound } from "./round.js";
import { SCENARIOS } from "./scenarios.js";
import { TestJob } from "./test-job.js";

describeBroker("no fault changes an answer", () => {
  let cluster: Cluster;
  beforeAll(async () => {
    cluster = await startCluster(1);
  });
  afterAll(() => cluster?.dispose());

  it.each([
    [
      "sliding rules by timestamp",
      ["worker killed", "reconciler frozen", "replay killed", "broker frozen", "undecodable records"],
    ],
    [
      "tumbling son with fallbacks",
      ["broker stopped", "worker joins and leaves", "all killed, and inner topics trimmed"],
    ],
    [
      "cumulative panes, with results so far",
      [
        "reconciler killed",
        "bit flipped",
        "registry emptied",
        "all killed, and rows expired",
        "connections reset",
        "broker killed",
      ],
    ],
    ["grace, with no watermarks", ["worker frozen", "all killed, and commits expired"]],
    ["a user's order lines", ["ingester killed", "ingester frozen"]],
  ])("%s: %j", async (name, faults) => {
    // A registry that is to fail is the stand-in.
    const registry = faults.some((fault) => fault.startsWith("registry")) ? undefined : testStack().registry;
    expect(await runRound({ scenario: SCENARIOS[name], seed: 1, faults, cluster, registry })).toEqual(faults);
  });

  it("lets a process end with status 0 on SIGTERM while the broker is down", async () => {
    const job = await TestJob.open(cluster, "--min-count 2");
    const run = job.run();
    await job.until("it was at work", () => run.output.stderr.includes("Working on partitions"));
    await cluster.nodes[0].kill();
    await job.until("it told of the outage", () =>
      run.output.stderr.includes("Trying again for up to 10 minutes"),
    );
    run.child.kill("SIGTERM");
    expect((await run.ended).status).toBe(0);
  });
});
