// Schedules that a seed once found, written out, since few seeds reach them.
import { expect, it } from "vitest";
import { writeStored } from "../../schemas/wire/stored.js";
import { checkAnswers } from "./checks.js";
import { drawScenario } from "./scenario.js";
import { begin, setStage } from "./stage.js";
import { World } from "./world.js";

/** A job with no faults, whose rows have been sent. */
async function calmRun(differences) {
  const world = Object.assign(new World(1), { isHostile: false });
  const items = ["a", "b"].map((id) => ({ id, label: null }));
  const run = setStage(world, {
    ...drawScenario(world.random),
    options: { window: "tumbling:4", minCount: 2, kind: "all", plan: "levelwise" },
    baskets: Array.from({ length: 12 }, (_, time) => ({ id: `b${time}`, partition: 0, time, items })),
    mishaps: { delayed: 0, straddling: 0, misplaced: 0 },
    timing: { sessionTimeoutMs: 1000, idleTimeoutMs: 1500, trimEveryMs: 300_000, snapshotEveryMs: 600 },
    ...{ edition: 2, partitions: 1, registry: "none", ...differences },
  });
  const feed = await begin(run);
  return { ...run, feed };
}

it("a standby reads rows by a schema id that another process saw, and the registry has lost", async () => {
  const run = await calmRun({ registry: "unsigned rows", roles: ["worker", "worker", "reconciler"] });
  const { world, cluster, crew, feed, until, untilDone } = run;
  await world.runFor(2000);
  await untilDone("the rows were sent", feed.sendRows());
  await world.runFor(2000);
  cluster.registry.forget(1_000_000);
  const [owner] = cluster.groups.get("job.workers").owners;
  owner.actor.kill();
  await untilDone("the end was sent", feed.end());
  await until("the job ended", () => crew.hasEnded);
  checkAnswers(run);
  expect(crew.subscribers[0].windows.map(({ baskets }) => baskets)).toEqual([4, 4, 4]);
});

it("a reconciler ends with no workers left, though a replaced one hid the end of the results", async () => {
  const { cluster, crew, feed, until, untilDone } = await calmRun({ roles: ["worker", "reconciler"] });
  await untilDone("the rows were sent", feed.sendRows());
  await untilDone("the end was sent", feed.end());
  await until("the job ended", () => crew.hasEnded);

  const [{ history }] = cluster.logs.partitionsOf("job.results");
  cluster.logs.append("job.results", 0, history.slice(0, 2));
  const metadata = writeStored("reconcilerCommit", { finishedUpTo: -Infinity, lastWindow: "" });
  const { commits } = cluster.groups.get("job.reconcilers");
  commits.set(0, { offset: 0, metadata });
  crew.start("reconciler");
  await until("the reconciler ended", () => crew.hasEnded);
  expect(JSON.parse(commits.get(0).metadata).finishedUpTo).toBe("Infinity");
});
