import { onTestFinished } from "vitest";
import { Link } from "../../../infra/kafka/link.js";
import { openKafka } from "../../../infra/kafka/open-kafka.js";
import { createLog } from "../../../infra/monitoring/log.js";
import { replay, run } from "../../../pipelines/api/index.js";
import { basketsOf, lineOf, windowsOf } from "../../pipelines/kafka/jobs.js";
import { startProxy } from "../../support/kafka-proxy.js";
import { testStack, uniqueName } from "../../support/stack.js";

export const BASKETS = basketsOf("milk tea | milk tea | milk jam");
export const ANSWER = ["all: milk 3, tea 2, milk+tea 2"];

/** Options for the library with names of their own, whose warnings are collected. */
export function place(brokers = testStack().brokers, more = {}) {
  const warnings = [];
  const onLog = ({ level, message }) => level === "warn" && warnings.push(message);
  const cluster = { brokers, registry: "none", onLog, ...more };
  const [topic, job] = [uniqueName("rows"), uniqueName("job")];
  const own = {
    cluster,
    topic,
    job,
    warnings,
    replay: (options = {}) => replay(BASKETS, { ...cluster, topic, partitions: 2, threads: 1, ...options }),
    run: (options = {}) =>
      run({ ...cluster, topic, job, minCount: 2, threads: 1, exitAtEnd: true, ...options }),
    windows: async (options = {}) => (await windowsOf({ ...cluster, job, ...options })).map(lineOf),
    async answer() {
      await own.replay();
      await own.run();
      return own.windows();
    },
    async clients() {
      const kafka = await openKafka(cluster, createLog(onLog), 60_000);
      onTestFinished(() => kafka.close());
      return kafka;
    },
  };
  return own;
}

/** The same, through a proxy to the shared broker. */
export async function proxied() {
  const proxy = await startProxy(testStack().brokers);
  onTestFinished(proxy.close);
  return { ...place(proxy.brokers), proxy };
}

/** Does with kafkajs's admin client what basketflow itself never does. */
export async function asAdministrator(work, brokers = testStack().brokers) {
  const kafka = await openKafka({ brokers, registry: "none" }, createLog(), 60_000);
  const link = new Link(kafka, (client) => client.admin());
  return link.use(work).finally(() => Promise.all([link.close(), kafka.close()]));
}

export function makeTopic(topic, settings = {}, numPartitions = 1) {
  const configEntries = Object.entries(settings).map(([name, value]) => ({ name, value }));
  return asAdministrator(async (admin) => {
    await admin.createTopics({ topics: [{ topic, numPartitions, configEntries }], waitForLeaders: false });
    await admin.fetchTopicOffsets(topic);
  });
}
