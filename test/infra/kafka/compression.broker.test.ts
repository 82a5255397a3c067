import { execFileSync } from "node:child_process";
import { expect, it, onTestFinished, vi } from "vitest";
import { loadCodec } from "../../../infra/kafka/codecs/load-codec.js";
import { ATTRIBUTE, FIELD } from "../../../infra/kafka/log/batch-layout.js";
import { Producer } from "../../../infra/kafka/producer.js";
import { mine } from "../../../pipelines/api/index.js";
import { COMPRESSIONS } from "../../../schemas/data/compression.js";
import {
  answerOf,
  clientsOf,
  finishedJob,
  recordsOf,
  topicWith,
  windowsOf,
  withoutRegistry,
} from "../../pipelines/kafka/jobs.js";
import { STACK_PROGRAMS } from "../../support/missing-programs.js";
import { describeWith } from "../../support/programs.js";
import { testStack } from "../../support/stack.js";
import { kafkaAt, newTopic } from "./clients.js";

// Enough for several blocks in each batch.
const LINES = Array.from(
  { length: 6000 },
  (_, n) => `tt${n % 977}\tnm${(n * 7919) % 10_007}\tactress\tŁódź ${n}`,
);

const CODECS = COMPRESSIONS.slice(1);

describeWith([...STACK_PROGRAMS, "kcat"], "compressed batches", () => {
  /** The values read, and how many batches went through the codec. */
  async function readBack(name, kcatCodec: string, topicCodec: string) {
    const { brokers } = testStack();
    const kafka = await kafkaAt({ brokers });
    const topic = await newTopic(kafka, { configEntries: [{ name: "compression.type", value: topicCodec }] });
    const decompress = vi.spyOn(await loadCodec(name), "decompress");
    onTestFinished(() => decompress.mockRestore());
    const options = ["-P", "-b", brokers, "-t", topic, "-z", kcatCodec, "-X", "linger.ms=200"];
    execFileSync("kcat", options, { input: LINES.join("\n") });
    const values = (await recordsOf(await clientsOf(withoutRegistry()), topic)).map(({ value }) =>
      String(value),
    );
    return { values, batches: decompress.mock.calls.length };
  }

  it.each(CODECS)("reads %s as kcat writes it", async (name) => {
    const { values, batches } = await readBack(name, name, "producer");
    expect(values).toEqual(LINES);
    expect(batches).toBeGreaterThan(0);
  });

  it.each(COMPRESSIONS)("writes %s so that kcat and a job read it", async (compression) => {
    const baskets = LINES.map((line) => line.split("\t").slice(0, 3));
    const sendPacked = vi.spyOn(Producer.prototype, "sendPacked");
    onTestFinished(() => sendPacked.mockRestore());
    const topic = await topicWith(baskets, { compression, partitions: 1 });
    const [{ batch }] = sendPacked.mock.lastCall[1];
    expect(COMPRESSIONS[batch.readInt16BE(FIELD.attributes) & ATTRIBUTE.compression]).toBe(compression);

    const options = ["-C", "-b", topic.brokers, "-t", topic.topic, "-e", "-X", "check.crcs=true", "-f", "%s"];
    const theirs = execFileSync("kcat", [...options, "-X", "fetch.wait.max.ms=10"], {
      maxBuffer: 1 << 24,
      stdio: "pipe",
    });
    const ours = await recordsOf(await clientsOf(topic), topic.topic);
    expect(ours.filter(({ key }) => key !== null)).toHaveLength(3 * LINES.length);
    expect(theirs.equals(Buffer.concat(ours.map(({ value }) => value)))).toBe(true);
    const windows = await windowsOf(await finishedJob(topic, { minCount: 6 }));
    expect(windows.map(answerOf)).toEqual((await mine(baskets, { minCount: 6 })).map(answerOf));
  });

  // The broker compresses with the Java client's code, whose framing differs from librdkafka's.
  it.each(CODECS)("reads %s as Java writes it", async (name) => {
    const { values, batches } = await readBack(name, "none", name);
    expect(values).toEqual(LINES);
    expect(batches).toBeGreaterThan(0);
  });
});
