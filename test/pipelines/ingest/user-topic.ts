import { execFileSync } from "node:child_process";
import { status } from "../../../pipelines/api/index.js";
import { connected, kafkaAt, newTopic } from "../../infra/kafka/clients.js";
import { testStack } from "../../support/stack.js";
import { finishedJob, lineOf, windowsOf, withoutRegistry } from "../kafka/jobs.js";

export const LINES = { itemColumn: "lines[].sku" };
export const [MINUTE, NOON] = [60_000, Date.UTC(2026, 0, 5, 12)];

export const orderOf = (skus, more = {}) => ({ ...more, lines: skus.split(" ").map((sku) => ({ sku })) });
const bytesOf = (value) => (value?.constructor === Object ? JSON.stringify(value) : value);

/** A team's own topic, which keeps records of any age. A key or value that is a plain object is sent as JSON. */
export async function userTopic(numPartitions = 3, cluster = withoutRegistry(), settings = {}) {
  const kafka = await kafkaAt({ brokers: cluster.brokers });
  const configEntries = Object.entries({ "retention.ms": "-1", ...settings }).map(([name, value]) => ({
    name,
    value,
  }));
  const name = await newTopic(kafka, { numPartitions, configEntries });
  const topic = { ...cluster, topic: name };
  async function send(records) {
    const producer = await connected(kafka.producer());
    const messages = records.map((one) => ({ ...one, key: bytesOf(one.key), value: bytesOf(one.value) }));
    await producer.send({ topic: name, messages });
    await producer.disconnect();
  }
  /** All that a job gives which reads the topic up to its present end. */
  async function mined(options) {
    const job = await finishedJob(topic, { minCount: 2, stopAt: "latest", ...options });
    const windows = await windowsOf(job);
    return { job, windows, lines: windows.map(lineOf), warnings: await warningsOf(job) };
  }
  return { topic, name, send, mined, sendValues: (values) => send(values.map((value) => ({ value }))) };
}

/** How many rows each kind of warning is about. */
export const warningsOf = async (job) =>
  Object.fromEntries((await status(job)).warnings.map(({ kind, rows }) => [kind, rows]));

/** Publishes with librdkafka, which partitions keys as we do not. */
export function sendByKcat({ brokers, topic }, records) {
  const [afterKey, afterValue] = ["~key ends~", "~value ends~"];
  const parts = records.flatMap(({ key, value }) => [
    ...(key ? [key, afterKey] : []),
    bytesOf(value),
    afterValue,
  ]);
  const keyed = records[0].key ? ["-K", afterKey] : ["-X", "sticky.partitioning.linger.ms=0"];
  execFileSync("kcat", ["-P", "-b", brokers, "-t", topic, "-D", afterValue, ...keyed], {
    input: Buffer.concat(parts.map((part) => Buffer.from(part))),
  });
}

export async function askRegistry(path, body = undefined, method = body ? "POST" : "GET") {
  const request = { method, headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
  const answer = await fetch(testStack().registry + path, request);
  if (!answer.ok) throw new Error(await answer.text());
  return answer.json();
}

/** Registers a schema with the real registry, and gives a function that frames a body with its id. */
export async function register(subject, schema, more = {}) {
  const text = typeof schema === "string" ? schema : JSON.stringify(schema);
  const { id } = await askRegistry(`/subjects/${subject}/versions`, { schema: text, ...more });
  const header = Buffer.alloc(5);
  header.writeInt32BE(id, 1);
  return (body) => Buffer.concat([header, Buffer.from(body)]);
}
