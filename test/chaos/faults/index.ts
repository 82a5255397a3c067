import { CLUSTER_FAULTS, ONE_BROKER_FAULTS } from "./brokers.js";
import { JOB_FAULTS } from "./job.js";
import { NETWORK_FAULTS } from "./network.js";
import { REGISTRY_FAULTS } from "./registry.js";

/** Each calls `landed` once it has struck, which notes whether the job was still unfinished. */
export const FAULTS = {
  ...JOB_FAULTS,
  ...NETWORK_FAULTS,
  ...REGISTRY_FAULTS,
  ...ONE_BROKER_FAULTS,
  ...CLUSTER_FAULTS,
};

export const kindsFor = (brokers: number) =>
  Object.keys(FAULTS).filter((name) => brokers === 3 || !name.includes("of three"));

export const strikesBrokers = (name: string) => name in CLUSTER_FAULTS || name in ONE_BROKER_FAULTS;

export function suits(name: string, { mining, feed = undefined, hasRegistry = false }) {
  // Another producer's row is a dead letter, by the rules, once the registry has lost its id.
  if (name in REGISTRY_FAULTS) return hasRegistry && (feed !== "rows" || name === "registry down");
  if (name.endsWith("rows expired")) return /--window (all|cumulative)/.test(mining);
  if (name.startsWith("ingester")) return feed === "records";
  return feed === undefined || name !== "replay killed";
}
