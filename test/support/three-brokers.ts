import { randomBytes } from "node:crypto";
import { lastingPorts, startPrivateBroker } from "./private-broker.js";

const NODES = [1, 2, 3];

/** Three small brokers that are also the controllers, so that any one may be lost. The caller disposes of each. */
export async function startThreeBrokers() {
  const ports = await lastingPorts(2 * NODES.length);
  const portsOf = (node) => ports.slice(2 * node - 2, 2 * node);
  const formatArgs = [`--cluster-id=${randomBytes(16).toString("base64url")}`];
  const shared = {
    "controller.quorum.voters": NODES.map((node) => `${node}@127.0.0.1:${portsOf(node)[1]}`).join(),
    "default.replication.factor": 3,
    "offsets.topic.replication.factor": 3,
    "min.insync.replicas": 2,
    "num.network.threads": 2,
    "num.io.threads": 4,
    // Or the broker that was spared longest would come to lead every partition.
    "leader.imbalance.check.interval.seconds": 20,
  };
  // All at once, since none is ready without the others.
  const starts = await Promise.allSettled(
    NODES.map((node) =>
      startPrivateBroker({
        ports: portsOf(node),
        formatArgs,
        javaOptions: ["-Xmx384m"],
        properties: { ...shared, "node.id": node },
      }),
    ),
  );
  const started = starts.flatMap((start) => (start.status === "fulfilled" ? [start.value] : []));
  const failure = starts.find((start) => start.status === "rejected");
  if (failure === undefined) return started;
  await Promise.all(started.map((broker) => broker.dispose()));
  throw failure.reason;
}
