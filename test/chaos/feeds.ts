import { setTimeout as sleep } from "node:timers/promises";
import { Link } from "../../infra/kafka/link.js";
import { createCodec } from "../../infra/registry/codec.js";
import { avroSchema, markerRecord } from "../../schemas/wire/records.js";
import { asRecords } from "./baskets.js";
import { PARTITIONS } from "./test-job.js";

// A feed trickles, with more input than a test has time for, so that the job is at work whenever a fault comes.

const ROWS_A_SECOND = 150;
const BASKETS_AT_ONCE = 4;
const PAUSE_MS = 100;
const GRACE = 40;
// Behind every open window, though the watermark waits for a run of each partition's baskets to agree.
const LATE_BY = 10 * GRACE;

export async function replayFeed({ job, launch }, baskets, input: string, flags: string) {
  const start = () => launch(() => job.replay(input, `${flags} --rate ${ROWS_A_SECOND}`));
  let replay = await start();
  return {
    lastsMs: (1000 * baskets.flat().length) / ROWS_A_SECOND,
    lateBaskets: [],
    async interrupt() {
      await job.kill(replay);
      replay = await start();
    },
    async finish() {
      await job.kill(replay);
      await job.succeeded(await launch(() => job.replay(input, flags)));
    },
  };
}

/** Sends each step's records, a few steps at a time. To finish, it sends the rest `inRush` at a time, and `last`. */
function trickle({ job: { kafka, topic }, defer }, steps, { inRush, last }) {
  const lastsMs = (PAUSE_MS * steps.length) / BASKETS_AT_ONCE;
  let pauseMs = PAUSE_MS;
  defer(() => void steps.splice(0));
  const sending = (async () => {
    while (steps.length > 0) {
      await kafka.producer.send(topic, steps.splice(0, pauseMs > 0 ? BASKETS_AT_ONCE : inRush).flat());
      await sleep(pauseMs);
    }
  })();
  sending.catch(() => {});
  async function finish() {
    pauseMs = 0;
    await sending;
    await last();
  }
  return { lastsMs, finish };
}

/** Each basket's records, up to `spread` steps behind it, and now and then one that is far too late to count. */
function disordered(random, records, spread, lateRecord) {
  const [steps, lateBaskets] = [records.map(() => []), []];
  for (const [step, own] of records.entries()) {
    for (const record of own) steps[Math.min(records.length - 1, step + random.below(spread))].push(record);
    if (step % 97 !== 0 || step < LATE_BY) continue;
    lateBaskets.push(`late${step}`);
    steps[step].push(lateRecord(`late${step}`, step - LATE_BY));
  }
  return { steps, lateBaskets };
}

const everyPartition = (value) =>
  Array.from({ length: PARTITIONS }, (_, partition) => ({ partition, key: null, value }));

/** Another producer's rows, with no watermarks. */
async function rowsFeed(round, baskets) {
  const { topic, kafka } = round.job;
  const codec = await createCodec(kafka.connection, topic, avroSchema("row"));
  const row = (basket, time, id = "i0") => {
    const value = codec.encode({ ...markerRecord(time), kind: "ROW", basket, items: [{ id, label: null }] });
    return { partition: time % PARTITIONS, key: basket, value };
  };
  const rows = baskets.map((items, time) => items.map((id) => row(`b${time}`, time, id)));
  const { steps, lateBaskets } = disordered(round.random, rows, GRACE / 2, row);
  const last = () => kafka.producer.send(topic, everyPartition(codec.encode(markerRecord(Infinity))));
  return { lateBaskets, ...trickle(round, steps, { inRush: Infinity, last }) };
}

/** A user's JSON, in any partition. A record that is stamped at the job's stop ends each. */
function recordsFeed(round, baskets) {
  const { job, random, stopAt } = round;
  const sent = (key, record) => ({ partition: random.below(PARTITIONS), key, value: JSON.stringify(record) });
  const records = asRecords(baskets);
  const late = (key, step) => sent(key, { ...records[step][0], order: key });
  const lines = records.map((own) => own.map((record) => sent(record.line.item, record)));
  const { steps, lateBaskets } = disordered(random, lines, GRACE / 4, late);
  async function last() {
    const link = new Link(job.kafka, (kafka) => kafka.producer());
    const messages = everyPartition("{}").map((message) => ({ ...message, timestamp: String(stopAt) }));
    await link.use((producer) => producer.send({ topic: job.topic, messages })).finally(() => link.close());
  }
  // A lot that is sent again after a broker's fault must still be within the grace.
  return { lateBaskets, ...trickle(round, steps, { inRush: GRACE / 2, last }) };
}

/** Other producers than a replay, each with the flags that its job needs. */
export const FEEDS = {
  rows: { open: rowsFeed, flags: () => `--grace ${GRACE}` },
  records: { open: recordsFeed, flags: (stopAt) => `--grace 15m --idle-timeout never --stop-at ${stopAt}` },
};
