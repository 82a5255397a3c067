import { groupOf, rowsOf, topicsOf } from "../../pipelines/topics/names.js";
import { JOB } from "./crew.js";
import { TOPIC } from "./feed.js";
import { SOURCE } from "./user-feed.js";

// Resent and delayed appends, and lost commits, come from the ports themselves.

const { results, candidates, requests, counts, notices, snapshots } = topicsOf(JOB);

/** Strikes a process between two of its effects: any two, or just before a write. */
function ambush({ crew, random }, strike) {
  const victim = random.pick(crew.live);
  const wanted = random.pick([
    "",
    "append",
    "append",
    `append ${results}`,
    `append ${requests}`,
    "commit",
    `append ${snapshots}`,
  ]);
  victim?.actor.setTrap(
    random.below(wanted === "" ? 20 : 3),
    (what) => what.startsWith(wanted),
    () => strike(victim),
  );
}

/** Another producer's rows in a schema that the job has never been told of are dead letters, by a stated rule. */
const isSchemaKnown = ({ scenario, cluster }) =>
  scenario.registry === "signed rows" ||
  cluster.logs.partitionsOf(notices)[0]?.history.some(({ value }) => /"schemaIds":\[\d/.test(value));

export const FAULTS = {
  crash: (run) => ambush(run, (victim) => run.crew.kill(victim, run.random.below(2000))),
  // For longer than a session, as a rule, so that it wakes to write for partitions that are no longer its own.
  freeze: (run) => ambush(run, (victim) => victim.actor.freeze(run.random.between(500, 5000))),
  drain: (run) => ambush(run, (victim) => run.crew.stop(victim, run.random.below(1000))),
  rebalance({ cluster, random }) {
    random.pick([...cluster.groups.values()])?.rebalance(false);
  },
  "slow subscriber": ({ crew, random }) => random.pick(crew.subscribers)?.actor.freeze(random.below(5000)),
  compaction: ({ cluster, scenario }) => "keepWindows" in scenario.options || cluster.logs.compact(results),
  /** Retention takes all that the commits of a job with snapshots allow. */
  "rows expire"({ cluster: { logs, groups } }) {
    const commits = groups.get(groupOf(JOB, "worker"))?.commits;
    if (!logs.has(snapshots) || commits === undefined) return;
    const safe = ({ offset, metadata }) => (metadata.includes('"watermark":"Infinity"') ? 0 : offset);
    logs.purge(
      TOPIC,
      Object.fromEntries(Array.from(commits, ([partition, commit]) => [partition, safe(commit)])),
    );
  },
  "lost commit"({ cluster, random }) {
    random.pick([...cluster.groups.values()])?.loseCommits(random.between(1, 4));
  },
  "expired commits"({ cluster, crew, random, world }) {
    if (random.chance(0.6)) return;
    for (const process of crew.live) crew.kill(process, 3000);
    world.after(2900, () => {
      for (const group of cluster.groups.values()) group.expire();
    });
  },
  "registry down": ({ cluster, random }) => cluster.registry?.goDown(random.below(5000)),
  "registry forgets": (run) => isSchemaKnown(run) && run.cluster.registry?.forget(run.random.below(5000)),
  "registry emptied": (run) => isSchemaKnown(run) && run.cluster.registry?.empty(),
  garbage({ cluster: { logs }, random, scenario }) {
    const inputs = scenario.source ? [SOURCE, rowsOf(JOB)] : [TOPIC];
    const topic = random.pick([...inputs, candidates, requests, counts]);
    const partition = random.below(logs.partitionsOf(topic).length);
    if (logs.has(topic)) logs.append(topic, partition, [{ key: "garbage", value: "not a record" }]);
  },
};

const DECK = [...Object.keys(FAULTS), "rows expire", "crash", "crash", "freeze", "freeze", "freeze"];

/** Lands a fault now and then, for as long as the world is hostile. Some bugs need one kind many times over. */
export function startFaults(run, favourite = run.random.pick(DECK)) {
  const { world, random, scenario, struck } = run;
  world.after(random.below(2 * scenario.faultEveryMs), () => {
    if (!world.isHostile) return;
    const name = random.chance(0.4) ? favourite : random.pick(DECK);
    world.trace("fault", name);
    struck.push(name);
    FAULTS[name](run);
    startFaults(run, favourite);
  });
}
