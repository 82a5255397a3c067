import { Fetched } from "../../infra/kafka/log/fetched.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";
import { BasketflowError } from "../../schemas/errors.js";

class Partition {
  /** Every record that was ever appended, by offset. The checks read these. */
  readonly history = [];
  readonly compacted = new Set();
  start = 0;
  waiting = [];

  get end() {
    return this.history.length;
  }
}

const scratch = new ByteWriter();
const varint = (value) => Buffer.from(scratch.bytes.subarray(0, scratch.clear().varint(value).length));
const field = (bytes) => (bytes === null ? [varint(-1)] : [varint(bytes.length), bytes]);

/** A record as a batch holds it. */
function bodyOf({ key, value }, tag, tagValue) {
  const headers =
    tag === undefined ? [varint(0)] : [varint(1), ...field(Buffer.from(tag)), ...field(tagValue)];
  const rest = Buffer.concat([Buffer.alloc(3), ...field(key), ...field(value), ...headers]);
  return Buffer.concat(field(rest));
}

/** The cluster's topics, in memory. */
export class Logs {
  private readonly topics = new Map<string, Partition[]>();

  constructor(private readonly world) {}

  has(topic) {
    return this.topics.has(topic);
  }

  create({ topic, partitions }) {
    if (!this.has(topic))
      this.topics.set(
        topic,
        Array.from({ length: partitions }, () => new Partition()),
      );
  }

  grow(topic) {
    this.world.trace(
      "cluster",
      `gives ${topic} ${this.partitionsOf(topic).push(new Partition())} partitions`,
    );
  }

  partitionsOf(topic) {
    return this.topics.get(topic) ?? [];
  }

  append(topic, partition, records) {
    const log = this.partitionsOf(topic)[partition];
    const bytes = (part) => (part === null ? null : Buffer.from(part));
    for (const { key, value, tag, tagValue = Buffer.alloc(0), timestamp = this.world.now } of records) {
      const header = (name) => (name === String(tag) ? tagValue : null);
      const record = {
        offset: log.end,
        timestamp,
        key: bytes(key),
        value: bytes(value),
        header,
        damage: null,
      };
      const place = { firstOffset: log.end, from: 0, baseTime: timestamp, isStamped: false };
      log.history.push({
        ...record,
        batch: { body: bodyOf(record, tag, tagValue), count: 1, ...place, damage: null },
      });
    }
    for (const wake of log.waiting.splice(0)) wake();
  }

  /** A long poll, which gives any number of the records that are there. */
  async fetch({ topic, partition, offset }) {
    const { world } = this;
    const log = this.partitionsOf(topic)[partition];
    if (offset === log.end) {
      await new Promise((wake) => {
        log.waiting.push(wake);
        world.after(3000, wake);
      });
    }
    if (offset < log.start || offset > log.end)
      throw new BasketflowError("RECORDS_LOST", `Topic "${topic}" no longer holds offset ${offset}.`);
    const next = world.strikes(0.3) ? Math.min(log.end, offset + world.random.between(1, 12)) : log.end;
    const records = log.history.slice(offset, next).filter((record) => !log.compacted.has(record.offset));
    return new Fetched(
      records.map(({ batch }) => batch),
      next,
      log.end,
    );
  }

  purge(topic, offsets) {
    for (const [partition, log] of this.partitionsOf(topic).entries()) {
      if (!(offsets[partition] > log.start)) continue;
      log.start = offsets[partition];
      this.world.trace("cluster", `trims ${topic}/${partition} to ${log.start}`);
    }
  }

  /** Removes most of the records whose key comes again later. */
  compact(topic) {
    for (const log of this.partitionsOf(topic)) {
      const last = new Map(log.history.map(({ key, offset }) => [String(key), offset]));
      for (const { key, offset } of log.history)
        if (last.get(String(key)) > offset && this.world.random.chance(0.8)) log.compacted.add(offset);
      this.world.trace("cluster", `compacts ${topic}: ${log.compacted.size} records are gone`);
    }
  }
}
