import { Actor } from "./actor.js";
import { check, checkRepeatsAlike } from "./checks.js";
import { Crew, storeFirstEditionJob } from "./crew.js";
import { openFeed, TOPIC } from "./feed.js";
import { MemoryCluster } from "./memory-ports.js";
import { openUserFeed, SOURCE } from "./user-feed.js";

const PATIENCE_MS = 120_000;

/** The parts of one run, and the ways to let its time pass. */
export function setStage(world, scenario) {
  const cluster = new MemoryCluster(world, scenario.registry !== "none");
  const crew = new Crew(cluster, scenario);
  const run = { world, random: world.random, scenario, cluster, crew, struck: [], until, untilDone };
  async function until(what, isMet) {
    const isInTime = await world.runUntil(() => crew.failures.length > 0 || isMet(), PATIENCE_MS);
    check(crew.failures.length === 0, crew.failures[0]);
    checkRepeatsAlike(run);
    check(isInTime, `Waited in vain until ${what}.`);
  }
  function untilDone(what, promise) {
    let isDone = false;
    promise.then(() => {
      isDone = true;
    });
    return until(what, () => isDone);
  }
  return run;
}

async function beginRows(run, ports) {
  const { cluster, scenario, random } = run;
  cluster.logs.create({ topic: TOPIC, partitions: scenario.partitions });
  if (scenario.edition === 1) await storeFirstEditionJob(run);
  return openFeed(ports, scenario, random);
}

async function beginUserFeed(run, ports) {
  run.cluster.logs.create({ topic: SOURCE, partitions: run.scenario.source.sources });
  const feed = openUserFeed(run, ports);
  await feed.fill();
  return feed;
}

/** Starts the job and its first subscriber, and gives the feed. */
export async function begin(run) {
  const { world, random, scenario, cluster, crew, until, untilDone } = run;
  const ports = cluster.portsFor(new Actor(world, "feed"));
  const opening = scenario.source ? beginUserFeed(run, ports) : beginRows(run, ports);
  await untilDone("the feed was ready", opening);
  const feed = await opening;
  for (const role of scenario.roles) crew.start(role, random.below(500));
  await until("the job began", () => cluster.groups.size > 0);
  crew.subscribe("start");
  return feed;
}
