import { startPrivateBroker } from "../support/private-broker.js";
import { startThreeBrokers } from "../support/three-brokers.js";
import { Gate } from "./gate.js";

export type Cluster = Awaited<ReturnType<typeof startCluster>>;

/** The brokers that rounds share. */
export async function startCluster(size: number) {
  const nodes = size === 3 ? await startThreeBrokers() : [await startPrivateBroker()];
  let queue: Promise<unknown> = Promise.resolve();
  let turns = 0;
  return {
    nodes,
    brokers: nodes.map(({ brokers }) => brokers).join(),
    gate: new Gate(),
    /** For what needs every broker up when it begins: a fault of brokers, or making topics with all their replicas. */
    inTurn<T>(work: () => Promise<T>) {
      turns++;
      const done = queue.then(work).finally(() => turns--);
      queue = done.catch(() => {});
      return done;
    },
    isBusy: () => turns > 0,
    dispose: () => Promise.all(nodes.map((node) => node.dispose())),
  };
}
