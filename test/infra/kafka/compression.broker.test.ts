import { execFileSync } from "node:child_process";
import kafkajs from "kafkajs";
import { expect, it, onTestFinished, vi } from "vitest";
import { STACK_PROGRAMS } from "../../support/missing-programs.js";
import { describeWith } from "../../support/programs.js";
import { testStack } from "../../support/stack.js";
import { follow, kafkaAt, newTopic } from "./clients.js";

// Enough for several blocks in each batch.
const LINES = Array.from(
  { length: 6000 },
  (_, n) => `tt${n % 977}\tnm${(n * 7919) % 10_007}\tactress\tŁódź ${n}`,
);

const CODECS = [
  ["gzip", kafkajs.CompressionTypes.GZIP],
  ["snappy", kafkajs.CompressionTypes.Snappy],
  ["lz4", kafkajs.CompressionTypes.LZ4],
  ["zstd", kafkajs.CompressionTypes.ZSTD],
] as const;

describeWith([...STACK_PROGRAMS, "kcat"], "compressed batches", () => {
  /** The values read, and how many batches went through the codec. */
  async function readBack(type: number, kcatCodec: string, topicCodec: string) {
    const { brokers } = testStack();
    const kafka = await kafkaAt({ brokers });
    const topic = await newTopic(kafka, { configEntries: [{ name: "compression.type", value: topicCodec }] });
    const decompress = vi.spyOn(kafkajs.CompressionCodecs[type](), "decompress");
    onTestFinished(() => decompress.mockRestore());
    const options = ["-P", "-b", brokers, "-t", topic, "-z", kcatCodec, "-X", "linger.ms=200"];
    execFileSync("kcat", options, { input: LINES.join("\n") });
    const values = await (await follow(kafka, topic))(LINES.at(-1));
    return { values, batches: decompress.mock.calls.length };
  }

  it.each(CODECS)("reads %s as kcat writes it", async (name, type) => {
    const { values, batches } = await readBack(type, name, "producer");
    expect(values).toEqual(LINES);
    expect(batches).toBeGreaterThan(0);
  });

  // The broker compresses with the Java client's code, whose framing differs from librdkafka's.
  it.each(CODECS)("reads %s as Java writes it", async (name, type) => {
    const { values, batches } = await readBack(type, "none", name);
    expect(values).toEqual(LINES);
    expect(batches).toBeGreaterThan(0);
  });
});
