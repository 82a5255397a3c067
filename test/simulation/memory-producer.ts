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

  return {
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
