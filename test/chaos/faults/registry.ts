import { setTimeout as sleep } from "node:timers/promises";
import { isAlive } from "../test-job.js";

/** A process remembers its schemas, so only a new one meets the registry's fault. This is no fault of its own. */
async function replaceAProcess({ job, random, launch }) {
  const victim = random.pick(job.processes.filter((started) => started.role && isAlive(started)));
  await job.kill(victim);
  const successor = await launch(() => job.run(victim.role));
  return {
    untilRunning: () =>
      job.until("the new process ran", () => successor.output.stderr.includes("Running job")),
  };
}

async function down(round) {
  await round.standIn.down();
  await replaceAProcess(round);
  await round.untilAllMadeContact();
  await sleep(round.random.between(500, 2000));
  await round.standIn.up();
  await round.landed();
}

async function forgetIds(round) {
  const { job, standIn } = round;
  standIn.fault = (line) => (line.startsWith("GET /schemas/") ? [404] : undefined);
  await (await replaceAProcess(round)).untilRunning();
  await job.untilGrown(round.moving);
  standIn.fault = () => undefined;
  await round.landed();
}

/** Strangers take the first ids, and the job's schemas come back under ids that meant others before. */
async function empty(round) {
  const { standIn, random } = round;
  standIn.empty();
  for (let n = random.between(1, 3); n > 0; n--)
    standIn.add(`stranger${n}-value`, {
      type: "record",
      name: `Stranger${n}`,
      fields: [{ name: "n", type: "int" }],
    });
  await (await replaceAProcess(round)).untilRunning();
  await round.landed();
}

export const REGISTRY_FAULTS = {
  "registry down": down,
  "registry answers 404 for every id": forgetIds,
  "registry emptied": empty,
};
