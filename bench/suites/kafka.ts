import { openKafka } from "../../infra/kafka/open-kafka.js";
import { createLog } from "../../infra/monitoring/log.js";
import type { StackAddresses } from "../../infra/stack/stack.js";
import { flagsOf, freshName } from "../broker.js";
import { dump, FULL_SIZE } from "../inputs.js";
import { basketflow, type Contender, type Measured, race } from "../measure.js";
import { nodePeer } from "../peers.js";
import { cost, faster, figure, type Row } from "../rows.js";

const SUPPORT = ["--min-support", "0.05%"];

function inTurn(answer: unknown, ...steps: readonly Measured[]): Measured {
  const seconds = steps.reduce((sum, step) => sum + step.seconds, 0);
  return { seconds, peakMiB: Math.max(...steps.map(({ peakMiB }) => peakMiB)), answer };
}

/** How many rows a topic holds, and their mean size. Markers have no key. */
async function sizeUp(stack: StackAddresses, topic: string): Promise<{ rows: number; bytes: number }> {
  const kafka = await openKafka({ brokers: [stack.brokers] }, createLog(undefined), 60_000);
  let [rows, bytes] = [0, 0];
  for (const [partition, { end }] of (await kafka.admin.ranges(topic)).entries()) {
    for await (const records of kafka.reader.between(
      { topic, partition, offset: 0 },
      end,
      new AbortController().signal,
    )) {
      for (const { value } of records.filter(({ key }) => key !== null))
        [rows, bytes] = [rows + 1, bytes + (value?.length ?? 0)];
    }
  }
  await kafka.close();
  return { rows, bytes: Math.round(bytes / rows) };
}

export async function* kafka(rounds: number, stack: StackAddresses): AsyncGenerator<Row> {
  const [folder, peer, flags] = [await dump(FULL_SIZE), await nodePeer(), flagsOf(stack)];
  const { answer: mined } = await basketflow("mine", folder, ...SUPPORT, "--output", "jsonl");
  const stream = async (name: string, ...packing: string[]): Promise<Measured> => {
    const replay = await basketflow("replay", folder, "--topic", name, ...packing, ...flags);
    const run = await basketflow(
      "run",
      "--topic",
      name,
      "--job",
      name,
      ...SUPPORT,
      "--exit-at-end",
      ...flags,
    );
    const { answer } = await basketflow(
      "subscribe",
      "--job",
      name,
      "--exit-at-end",
      "--output",
      "jsonl",
      ...flags,
    );
    return inTurn(answer, replay, run);
  };
  // This first pass also warms the broker's JVM for everyone.
  const sample = freshName();
  await stream(sample);
  const { rows, bytes } = await sizeUp(stack, sample);
  const moveBare: Contender = async () => {
    const args = [stack.brokers, freshName(), rows, bytes];
    return inTurn(
      mined,
      await peer("bare-kafkajs", "produce", ...args),
      await peer("bare-kafkajs", "consume", ...args),
    );
  };

  const [plain, bare, packed] = await race(
    rounds,
    () => stream(freshName()),
    moveBare,
    () => stream(freshName(), "--pack"),
  );
  const rate = ({ seconds }: { seconds: number }): string =>
    `${figure(Math.round(rows / seconds / 1000) * 1000)} rows/s`;
  yield {
    work: `dump through Kafka: ${figure(rows)} rows of ${bytes} bytes`,
    ours: `${cost(plain)}, ${rate(plain)}`,
    peer: `bare kafkajs: ${cost(bare)}, ${rate(bare)}`,
    ...faster(bare.ratio, 0.8),
  };
  yield {
    work: "the same with `--pack`",
    ours: `${cost(packed)}, ${rate(packed)}`,
    peer: "a record a row",
    ...faster(1 / packed.ratio, 3),
  };
}
