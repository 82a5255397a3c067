import { Actor } from "./actor.js";
import {
  check,
  checkAnswers,
  checkFreed,
  checkRepeatsAlike,
  isAtRest,
  STILL_HELD,
  Violation,
} from "./checks.js";
import { Crew, storeFirstEditionJob } from "./crew.js";
import { startFaults } from "./faults.js";
import { openFeed, TOPIC } from "./feed.js";
import { MemoryCluster } from "./memory-ports.js";
import { drawScenario } from "./scenario.js";
import { World } from "./world.js";

const PATIENCE_MS = 120_000;
// Longer than any freeze, and than the session timeout that follows a crash.
const RECOVERY_MS = 8000;

/** Runs the production pipelines through one seed. `violation` is null if every check held. */
export async function simulate(seed: number, onTrace?: (line: string) => void) {
  const outcome = await simulateOnce(seed, onTrace);
  // V8 may hold an object while it compiles, which no seed decides. A leak shows every time.
  return outcome.violation?.endsWith(STILL_HELD) ? simulateOnce(seed) : outcome;
}

async function simulateOnce(seed: number, onTrace?: (line: string) => void) {
  const world = new World(seed, onTrace);
  const scenario = drawScenario(world.random);
  const cluster = new MemoryCluster(world, scenario.registry !== "none");
  const run = {
    world,
    random: world.random,
    scenario,
    cluster,
    crew: new Crew(cluster, scenario),
    struck: [],
  };
  const { options, baskets, ...rest } = scenario;
  world.trace("scenario", JSON.stringify({ ...options, ...rest }));
  let violation = null;
  try {
    await play(run);
  } catch (error) {
    if (!(error instanceof Violation)) throw error;
    violation = error.message;
  }
  return { seed, violation, faults: run.struck, windows: run.crew.subscribers[0]?.windows.length ?? 0 };
}

async function play(run) {
  const { world, random, scenario, cluster, crew } = run;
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

  cluster.logs.create({ topic: TOPIC, partitions: scenario.partitions });
  if (scenario.edition === 1) await untilDone("the job was stored", storeFirstEditionJob(run));
  const opening = openFeed(cluster.portsFor(new Actor(world, "feed")), scenario, random);
  await untilDone("the feed had its schema", opening);
  const feed = await opening;
  for (const role of scenario.roles) crew.start(role, random.below(500));
  await until("the job began", () => cluster.groups.size > 0);
  crew.subscribe("start");
  world.after(random.below(5000), () => crew.subscribe(random.pick(["start", "latest"])));
  startFaults(run);
  await untilDone("the rows were sent", feed.sendRows());

  if (scenario.rests) {
    world.isHostile = false;
    await world.runFor(RECOVERY_MS);
    await until("every finished window was freed", () => isAtRest(run));
    checkFreed(run);
  }
  await untilDone("the end was sent", feed.end());
  await world.runFor(random.below(4000));
  world.isHostile = false;
  world.trace("fault", "no more");
  await until("the job ended", () => crew.hasEnded && crew.subscribers.length === 2);

  for (const from of ["start", "latest"]) crew.subscribe(from);
  await until("the last subscribers were done", () => crew.hasEnded);
  checkAnswers(run);
}
