import { setTimeout as sleep } from "node:timers/promises";
import { filter, firstValueFrom, Subject } from "rxjs";
import { openKafka } from "../../infra/kafka/open-kafka.js";
import { createLog } from "../../infra/monitoring/log.js";
import { createCodec } from "../../infra/registry/codec.js";
import type { StackAddresses } from "../../infra/stack/stack.js";
import { subscribe, type WindowUpdate } from "../../pipelines/api/index.js";
import { avroSchema, markerRecord, type RowRecord } from "../../schemas/wire/records.js";
import { Random } from "../../sources/sample/random.js";
import { flagsOf, freshName, runJob } from "../broker.js";
import { driftingBaskets } from "../inputs.js";
import { PARTITIONS } from "../kcat.js";
import { basketflow, type Contender, jsonLines, quantile, race } from "../measure.js";
import { atMost, cost, figure, type Row } from "../rows.js";

const WINDOW = 5000;
const SHORT_STREAM = 100 * WINDOW;
const TIMED_WINDOWS = 300;
const MINING = ["--window", `tumbling:${WINDOW}`, "--min-support", "1%"];

export async function* memory(rounds: number, stack: StackAddresses): AsyncGenerator<Row> {
  const flags = flagsOf(stack);
  async function jobOn(baskets: number): Promise<Contender> {
    const topic = freshName();
    await basketflow("replay", await driftingBaskets(baskets), "--topic", topic, "--pack", ...flags);
    return async () => {
      const run = await runJob(stack, topic, MINING, "count");
      return { ...run, answer: baskets / jsonLines(run.answer).length };
    };
  }
  const [long, short] = await race(rounds, await jobOn(10 * SHORT_STREAM), await jobOn(SHORT_STREAM));
  yield {
    work: `\`run\` on ${figure(10 * SHORT_STREAM)} baskets, in windows of ${figure(WINDOW)}`,
    ours: cost(long),
    peer: `a tenth of them: ${cost(short)}`,
    ...atMost(long.peakMiB / short.peakMiB, 1.3, "the memory"),
  };
}

/** Sends a window's rows, lets the job read them, and times what follows its watermark. */
export async function* latency(_rounds: number, stack: StackAddresses): AsyncGenerator<Row> {
  const [topic, connection] = [freshName(), { brokers: [stack.brokers], registry: stack.registry }];
  const kafka = await openKafka(connection, createLog(undefined), 60_000);
  await kafka.admin.ensure([{ topic, partitions: PARTITIONS }]);
  const codec = await createCodec<RowRecord>(kafka.connection, topic, avroSchema("row"));
  const send = (count: number, make: (index: number) => RowRecord): Promise<void> =>
    kafka.producer.send(
      topic,
      Array.from({ length: count }, (_, index) => ({
        partition: index % PARTITIONS,
        key: null,
        value: codec.encode(make(index)),
      })),
    );
  const running = basketflow(
    "run",
    "--topic",
    topic,
    "--job",
    topic,
    ...MINING,
    "--exit-at-end",
    ...flagsOf(stack),
  );
  const updates = new Subject<WindowUpdate>();
  subscribe({ job: topic, ...connection }).subscribe(updates);

  const random = new Random(1);
  const waits: number[] = [];
  for (let end = WINDOW; end <= (TIMED_WINDOWS + 1) * WINDOW; end += WINDOW) {
    await send(WINDOW, (index) => {
      const items = Array.from({ length: 6 }, () => ({ id: String(random.zipf(5000, 5)), label: null }));
      return { ...markerRecord(end - WINDOW + index), kind: "ROW", basket: String(end + index), items };
    });
    await sleep(100 + random.below(100));
    const started = performance.now();
    const arrived = firstValueFrom(updates.pipe(filter(({ window }) => window?.end === end)));
    await Promise.all([arrived, send(PARTITIONS, () => markerRecord(end))]);
    waits.push(performance.now() - started);
  }
  await send(PARTITIONS, () => markerRecord(Infinity));
  await Promise.all([running, kafka.close()]);
  // The first window also waits for the job to start.
  const [median, worst] = [0.5, 0.99].map((share) => Math.round(quantile(waits.slice(1), share)));
  const work = `from a watermark to a subscriber, ${TIMED_WINDOWS} windows of ${figure(WINDOW)} baskets`;
  yield { work, ours: `median ${median} ms, 99th percentile ${worst} ms`, peer: "", result: "", goal: "" };
}
