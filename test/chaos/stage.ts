import { setTimeout as sleep } from "node:timers/promises";
import { Link } from "../../infra/kafka/link.js";
import { startProxy } from "../support/kafka-proxy.js";
import { StandInRegistry } from "../support/stand-in-registry.js";
import { FEEDS } from "./feeds.js";
import { isAlive, TestJob } from "./test-job.js";

// A broker refuses a record that is stamped over an hour ahead.
const LONGEST_ROUND_MS = 55 * 60_000;

/** A job with a network and a registry of its own. `defer` takes what must be done when the round is over. */
export async function setStage({ scenario, cluster, registry }, defer) {
  const proxy = await startProxy(cluster.brokers);
  defer(() => proxy.close());
  const standIn = scenario.hasRegistry && !registry ? new StandInRegistry() : undefined;
  await standIn?.up();
  defer(() => standIn?.down());
  const stopAt = Date.now() + LONGEST_ROUND_MS;
  const job = await TestJob.open(
    { brokers: cluster.brokers, via: proxy.brokers, registry: registry ?? standIn?.url },
    `${scenario.mining} ${scenario.publishing ?? ""} ${FEEDS[scenario.feed]?.flags(stopAt) ?? ""}`,
  );
  const operator = new Link(job.kafka, (kafka) => kafka.admin());
  defer(() => Promise.all([operator.close(), job.kafka.close()]));
  defer(async () => {
    for (const started of job.processes) {
      await job.kill(started);
      // The test's own clean-up holds on to a process, and a long run has thousands.
      started.child.removeAllListeners("close");
      Object.assign(started.output, { stdout: "", stderr: "" });
    }
  });

  const isPastContact = (started) =>
    !isAlive(started) || [...proxy.working].some((client) => client.endsWith(`-${started.child.pid}`));
  const untilAllMadeContact = () =>
    job.until("all had made contact", () => job.processes.every(isPastContact));

  /** Starts a command once there are brokers, and keeps them there until it has made contact. */
  const launch = (start) =>
    new Promise((resolve, reject) => {
      const makeContact = async () => {
        const started = start();
        resolve(started);
        while (!isPastContact(started)) await sleep(50);
      };
      cluster.gate.pass(makeContact).catch(reject);
    });

  return { job, stopAt, cluster, proxy, standIn, operator, launch, untilAllMadeContact, defer };
}
