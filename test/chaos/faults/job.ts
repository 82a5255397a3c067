import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "vitest";
import { trimInnerTopics as trim } from "../../../pipelines/job/trim-topics.js";
import { groupOf } from "../../../pipelines/topics/names.js";
import { isAlive, PARTITIONS } from "../test-job.js";

/** In the last rush a job may end, and its processes leave, before the state that is waited for comes about. */
const unlessEnded = (job, what, look) =>
  job.until(what, async () => (await look()) || (await job.hasEnded()));

async function ownerOf({ job, random }, role) {
  let owners = [];
  await unlessEnded(job, `a ${role} held a partition`, async () => {
    owners = await job.owners(role);
    return owners.length > 0;
  });
  return random.pick(owners);
}

const isMember = async (job, role, wanted) =>
  (await job.members(role)).some(({ process }) => process === wanted);

const kill = (role) => async (round) => {
  const { job, random, landed, launch } = round;
  const victim = await ownerOf(round, role);
  if (victim === undefined) return;
  await job.kill(victim);
  await landed();
  await sleep(random.below(500));
  await launch(() => job.run(victim.role));
};

/** The others take its work over and go on, so that it wakes with partitions that are no longer its own. */
const freeze = (role) => async (round) => {
  const { job, random, landed } = round;
  const victim = await ownerOf(round, role);
  if (victim === undefined) return;
  victim.child.kill("SIGSTOP");
  await landed();
  await unlessEnded(job, `the frozen ${role} was replaced`, async () => {
    return !(await isMember(job, role, victim)) && (await job.owners(role)).length > 0;
  });
  await sleep(random.below(1500));
  victim.child.kill("SIGCONT");
  await unlessEnded(job, `the thawed ${role} was back`, () => isMember(job, role, victim));
};

async function joinAndLeave({ job, random, landed, launch }) {
  const guest = await launch(() => job.run("worker"));
  await job.until("the guest held a partition", async () => (await job.owners("worker")).includes(guest));
  await sleep(random.below(1000));
  guest.child.kill("SIGTERM");
  expect((await job.succeeded(guest)).stderr).toContain("Draining.");
  await landed();
}

async function killReplay({ job, feed, landed }) {
  await job.untilGrown(job.topic);
  await feed.interrupt();
  await landed();
}

/** To the rows, and to each topic that workers and the reconciler talk over. */
async function sendGarbage({ job, random, garbage, landed }) {
  const { candidates, requests, counts } = job.topics;
  const anywhere = (topic) => [topic, random.below(PARTITIONS)];
  for (const [topic, partition] of [
    anywhere(job.topic),
    anywhere(job.rows),
    anywhere(requests),
    [candidates, 0],
    [counts, 0],
  ]) {
    const key = `garbage-${garbage.length}`;
    const value = Buffer.from(Array.from({ length: random.below(40) }, () => random.between(1, 255)));
    garbage.push({ topic, key });
    await job.kafka.producer.send(topic, [{ partition, key, value }]);
  }
  await landed();
}

/** Kills every process of the job, so that all it knows afterwards comes from what `change` leaves in Kafka. */
async function whileAllAreDown({ job, landed, launch }, change) {
  const crew = job.processes.filter((started) => started.role && isAlive(started));
  await Promise.all(crew.map((victim) => job.kill(victim)));
  await change();
  await landed();
  for (const { role } of crew) await launch(() => job.run(role));
}

/** The reconciler trims to commits that are minutes old. This trims to the very last ones. */
async function trimInnerTopics(round) {
  const { kafka, name, topics, rows: topic } = round.job;
  const wanted = async () => ({
    [topics.candidates]: [
      (await kafka.admin.commits(groupOf(name, "reconciler"), topics.candidates))[0]?.offset ?? 0,
    ],
    [topics.requests]: (await round.job.workerCommits()).map((commit) => commit?.requests ?? 0),
    [topics.counts]: [await round.job.length(topics.counts)],
  });
  const isAllAboveZero = async () =>
    Object.values(await wanted())
      .flat()
      .every((offset) => offset > 0);
  if (round.isWindowed) await round.job.until("there was something to trim", isAllAboveZero);
  await whileAllAreDown(round, async () => {
    const trimming = new AbortController();
    // With clients of its own, which like a new reconciler's know nothing of the topics yet.
    const job = {
      ports: await round.cluster.gate.pass(() => round.job.connectAgain()),
      name,
      topics,
      stored: { topic },
      timing: { trimEveryMs: 20 },
    };
    round.defer(() => trimming.abort());
    round.defer(() => job.ports.close());
    const stopped = trim(job, trimming.signal);
    await round.job.until("the inner topics were trimmed", async () => {
      for (const [inner, offsets] of Object.entries(await wanted())) {
        if ((await kafka.admin.ranges(inner)).some(({ start }, partition) => start < offsets[partition]))
          return false;
      }
      return true;
    });
    trimming.abort();
    await stopped;
  });
}

/** Retention takes every row that the commits say is in a snapshot. */
async function expireRows(round) {
  const { job } = round;
  const committed = async () =>
    (await job.kafka.admin.commits(groupOf(job.name, "worker"), job.topic)).map(
      (commit) => commit?.offset ?? 0,
    );
  await job.until("each partition had a snapshot", async () => !(await committed()).includes(0));
  await whileAllAreDown(round, async () => job.kafka.admin.purge(job.topic, await committed()));
}

export const JOB_FAULTS = {
  "ingester killed": kill("ingester"),
  "ingester frozen": freeze("ingester"),
  "worker killed": kill("worker"),
  "reconciler killed": kill("reconciler"),
  "worker frozen": freeze("worker"),
  "reconciler frozen": freeze("reconciler"),
  "worker joins and leaves": joinAndLeave,
  "replay killed": killReplay,
  "undecodable records": sendGarbage,
  "all killed, and inner topics trimmed": trimInnerTopics,
  "all killed, and rows expired": expireRows,
  "all killed, and commits expired": (round) => whileAllAreDown(round, () => round.job.expireCommits()),
};
