import { FIELD } from "../../infra/kafka/log/batch-layout.js";
import { Fetched } from "../../infra/kafka/log/fetched.js";
import { SIGNATURE } from "../../infra/registry/codec.js";
import { describeRecords } from "./describe.js";

/**
 * The port that appends, with all that the real one may do: a request holds any number of the waiting records,
 * its partitions are written in any order, and it may be written twice, the second time much later.
 */
export function memoryProducer(actor, logs) {
  const { world } = actor;
  const { random } = world;
  const queue = [];
  let last = Promise.resolve();
  let isSending = false;

  function append(batch, how) {
    const [{ topic, partition }] = batch;
    actor.trace(() => `${how} ${topic}/${partition}: ${describeRecords(topic, batch)}`);
    logs.append(topic, partition, batch);
  }

  async function drain() {
    await null;
    while (queue.length > 0) {
      const request = queue.splice(0, world.strikes(0.3) ? random.between(1, queue.length) : queue.length);
      const batches = new Map();
      for (const record of request) {
        const place = `${record.topic}/${record.partition}`;
        batches.set(place, [...(batches.get(place) ?? []), record]);
      }
      for (let tries = world.strikes(0.05) ? 2 : 1; tries > 0; tries--) {
        const writes = Array.from(batches, ([place, batch]) =>
          actor.call(`append ${place}`, () => {
            append(batch, "appends to");
            if (world.strikes(0.02)) world.after(random.below(3000), () => append(batch, "repeats in"));
          }),
        );
        await Promise.all(writes);
      }
      for (const { onWritten } of request) onWritten?.();
    }
    isSending = false;
  }

  function unpacked({ partition, batch }) {
    const count = batch.readInt32BE(FIELD.count);
    const open = {
      body: batch.subarray(FIELD.records),
      count,
      firstOffset: 0,
      from: 0,
      baseTime: 0,
      damage: null,
    };
    return new Fetched([open], 0, 0).records.map((record) => {
      return {
        partition,
        key: record.key,
        value: record.value,
        tag: SIGNATURE,
        tagValue: record.header(SIGNATURE),
      };
    });
  }

  return {
    sendPacked(topic, batches) {
      return this.send(topic, batches.flatMap(unpacked));
    },
    send(topic, records) {
      if (records.length === 0) return last;
      queue.push(...records.map((record) => ({ ...record, topic })));
      last = new Promise((resolve) => Object.assign(queue.at(-1), { onWritten: resolve }));
      if (!isSending) drain();
      isSending = true;
      return last;
    },
    flush: () => last,
  };
}
