import { expect, it } from "vitest";
import { GroupStage } from "../../../pipelines/job/group-stage.js";
import { Actor } from "../../simulation/actor.js";
import { MemoryCluster } from "../../simulation/memory-ports.js";
import { World } from "../../simulation/world.js";

it("commits again what a group has accepted and lost", async () => {
  const world = Object.assign(new World(1), { isHostile: false });
  const cluster = new MemoryCluster(world, false);
  cluster.logs.create({ topic: "rows", partitions: 1 });
  const job = {
    name: "job",
    ports: cluster.portsFor(new Actor(world, "worker")),
    timing: { sessionTimeoutMs: 1000 },
    metrics: { rebalances: { inc() {} } },
  };
  const commit = { offset: 7, metadata: "" };
  const work = { running: new Promise(() => {}), commit: () => commit, isAtEnd: () => false };
  new GroupStage(job, "worker", "rows", async () => work, expect.unreachable);
  const { commits } = cluster.groups.get("job.workers");
  await world.runUntil(() => commits.size > 0, 5000);
  expect(commits.get(0)).toEqual(commit);

  commits.clear();
  await world.runFor(11_000);
  expect(commits.get(0)).toEqual(commit);
});
