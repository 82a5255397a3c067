import { setTimeout as sleep } from "node:timers/promises";

const restart = (how) => async (nodes, awayMs) => {
  await Promise.all(nodes.map((node) => node[how]()));
  await sleep(awayMs);
  await Promise.all(nodes.map((node) => node.start()));
};

/** For longer than a session, so that it wakes to find every member overdue. */
async function freeze(nodes, awayMs) {
  for (const node of nodes) node.freeze();
  await sleep(2200 + awayMs);
  for (const node of nodes) node.thaw();
}

/** So that the next fault of one broker finds two others that hold everything. */
function untilInSync({ job, cluster, operator }) {
  return job.until("every replica was in sync", async () => {
    const { topics } = await operator.use((admin) => admin.fetchTopicMetadata());
    return topics.every(({ partitions }) =>
      partitions.every(({ isr }) => isr.length === cluster.nodes.length),
    );
  });
}

const strike = (round, harm) =>
  round.cluster.inTurn(async () => {
    // The round may have waited long for its turn.
    if (!round.hasTime()) return;
    await harm();
    await round.landed();
    await untilInSync(round);
  });

const ofAll = (harm, longestMs) => (round) => {
  const { gate, nodes } = round.cluster;
  return strike(round, () => gate.closeFor(() => harm(nodes, round.random.below(longestMs))));
};

/** Commands start meanwhile, as two brokers answer. Some are away long enough to lose what they lead. */
const ofOne = (harm) => (round) =>
  strike(round, () => harm([round.random.pick(round.cluster.nodes)], round.random.below(8000)));

export const CLUSTER_FAULTS = {
  "broker stopped": ofAll(restart("stop"), 200),
  "broker killed": ofAll(restart("kill"), 200),
  "broker frozen": ofAll(freeze, 1800),
};

export const ONE_BROKER_FAULTS = {
  "one broker of three stopped": ofOne(restart("stop")),
  "one broker of three killed": ofOne(restart("kill")),
  "one broker of three frozen": ofOne(freeze),
};
