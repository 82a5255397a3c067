import { setTimeout as sleep } from "node:timers/promises";
import { createCodec } from "../../infra/registry/codec.js";
import { avroSchema, markerRecord } from "../../schemas/wire/records.js";
import { PARTITIONS } from "./test-job.js";

// A feed trickles, with more input than a test has time for, so that the job is at work whenever a fault comes.

const ROWS_A_SECOND = 150;
const BASKETS_AT_ONCE = 4;
const PAUSE_MS = 100;
export const GRACE = 40;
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

/** Another producer's rows: no watermarks, out of order within the grace, and some far too late to count. */
export async function unmarkedFeed({ job, random, defer }, baskets) {
  const { topic, kafka } = job;
  const codec = await createCodec(kafka.connection, topic, avroSchema("row"));
  const row = (basket, time, id) => {
    const value = codec.encode({ ...markerRecord(time), kind: "ROW", basket, items: [{ id, label: null }] });
    return { partition: time % PARTITIONS, key: basket, value };
  };
  const steps = baskets.map(() => []);
  const lateBaskets = [];
  for (const [time, items] of baskets.entries()) {
    const stepOf = () => Math.min(baskets.length - 1, time + random.below(GRACE / 2));
    for (const id of items) steps[stepOf()].push(row(`b${time}`, time, id));
    if (time % 97 !== 0 || time < LATE_BY) continue;
    lateBaskets.push(`late${time}`);
    steps[time].push(row(`late${time}`, time - LATE_BY, "i0"));
  }
  let pauseMs = PAUSE_MS;
  defer(() => void steps.splice(0));
  const sending = (async () => {
    while (steps.length > 0) {
      await kafka.producer.send(topic, steps.splice(0, pauseMs > 0 ? BASKETS_AT_ONCE : Infinity).flat());
      await sleep(pauseMs);
    }
  })();
  sending.catch(() => {});
  return {
    lastsMs: (PAUSE_MS * baskets.length) / BASKETS_AT_ONCE,
    lateBaskets,
    async finish() {
      pauseMs = 0;
      await sending;
      const value = codec.encode(markerRecord(Infinity));
      const ends = Array.from({ length: PARTITIONS }, (_, partition) => ({ partition, key: null, value }));
      await kafka.producer.send(topic, ends);
    },
  };
}
