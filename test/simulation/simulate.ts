import { checkAnswers, checkFreed, isAtRest, STILL_HELD, Violation } from "./checks.js";
import { checkEarly, hasCaughtUp } from "./early-checks.js";
import { startFaults } from "./faults.js";
import { checkIngested } from "./ingest-checks.js";
import { drawScenario } from "./scenario.js";
import { begin, setStage } from "./stage.js";
import { World } from "./world.js";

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
  const scenario = drawScenario(world.random, seed);
  const run = setStage(world, scenario);
  const { options, baskets, ...rest } = scenario;
  world.trace("scenario", JSON.stringify({ ...options, ...rest }));
  let violation = null;
  try {
    await play(run);
  } catch (error) {
    if (!(error instanceof Violation)) throw error;
    violation = error.message;
  }
  return {
    seed,
    violation,
    faults: run.struck,
    windows: run.crew.subscribers[0]?.windows.length ?? 0,
    early: run.crew.subscribers[0]?.early.length ?? 0,
  };
}

async function play(run) {
  const { world, random, scenario, crew, until, untilDone } = run;
  const feed = await begin(run);
  world.after(random.below(5000), () => crew.subscribe(random.pick(["start", "latest"])));
  startFaults(run);
  await untilDone("the rows were sent", feed.sendRows());

  if (scenario.rests) {
    world.isHostile = false;
    await world.runFor(RECOVERY_MS);
    await until("every finished window was freed", () => isAtRest(run));
    await checkFreed(run);
    await until("early results caught up", () => hasCaughtUp(run));
  }
  await untilDone("the end was sent", feed.end());
  await world.runFor(random.below(4000));
  world.isHostile = false;
  world.trace("fault", "no more");
  await until("the job ended", () => crew.hasEnded && crew.subscribers.length === 2);

  for (const from of ["start", "latest"]) crew.subscribe(from);
  await until("the last subscribers were done", () => crew.hasEnded);
  (scenario.source ? checkIngested : checkAnswers)(run);
  checkEarly(run);
}
