import Record from "kafkajs/src/protocol/recordBatch/record/v0/index.js";
import { RecordBatch } from "kafkajs/src/protocol/recordBatch/v0/index.js";
import { describe, expect, it } from "vitest";
import { DamagedBatch, splitBatches } from "../../../../infra/kafka/log/check-batches.js";
import { crc32c } from "../../../../infra/kafka/log/crc32c.js";
import { Fetched } from "../../../../infra/kafka/log/fetched.js";
import { unpackBatches } from "../../../../infra/kafka/log/record-batches.js";

const GZIP = 1;
const AT = { magic: 16, crc: 17, attributes: 21, flags: 22, records: 61 };

/** A batch as kafkajs writes it. A value of `undefined` is a record that compaction has removed. */
async function batch(firstOffset, values, options = {}) {
  const headers = { trace: "abc" };
  const records = values.flatMap((value, offsetDelta) =>
    value === undefined
      ? []
      : Record({ offsetDelta, timestampDelta: 2 ** 40, key: value && `key-${value}`, value, headers }),
  );
  return (await RecordBatch({ firstOffset, lastOffsetDelta: values.length - 1, records, ...options })).buffer;
}

/** Mends the checksum of a batch that a test has changed. */
function sealed(bytes) {
  bytes.writeUInt32BE(crc32c(bytes.subarray(AT.attributes)), AT.crc);
  return bytes;
}

const inTransaction = (producerId, offset, value) =>
  batch(offset, [value], { producerId, transactional: true });

async function marker(producerId, offset) {
  const bytes = await inTransaction(producerId, offset, "marker");
  bytes[AT.flags] |= 0x20;
  return sealed(bytes);
}

async function unpack(batches, from = 0, aborted = []) {
  const whole = splitBatches(Buffer.concat(await Promise.all(batches)), from);
  const { opened, next } = await unpackBatches(whole, aborted, from);
  return new Fetched(opened, next, next);
}

const briefly = ({ records, next }) => [...records.map(({ offset, value }) => `${offset} ${value}`), next];

describe("record batches", () => {
  it("give keys and values from an offset inside a batch on, compressed or not", async () => {
    const unpacked = await unpack(
      [batch(2 ** 33, ["a", "b"]), batch(2 ** 33 + 2, [null, "d"], { compression: GZIP })],
      2 ** 33 + 1,
    );
    expect(briefly(unpacked)).toEqual(["8589934593 b", "8589934594 null", "8589934595 d", 2 ** 33 + 4]);
    expect(unpacked.records.map(({ key }) => key?.toString())).toEqual(["key-b", undefined, "key-d"]);
  });

  it("leave a batch that is cut short, wherever it is cut, for the next fetch", async () => {
    const [whole, cut] = [await batch(0, ["a"]), await batch(1, ["b"])];
    for (let length = 0; length < cut.length; length++)
      expect(briefly(await unpack([whole, cut.subarray(0, length)]))).toEqual(["0 a", 1]);
  });

  it("step over what compaction has removed", async () => {
    const batches = [batch(0, [undefined, "b", undefined]), batch(7, [undefined, undefined])];
    expect(briefly(await unpack(batches))).toEqual(["1 b", 9]);
  });

  it("hide markers and aborted transactions, which a broker lists as they ended", async () => {
    const batches = [
      ...[
        inTransaction(1, 0, "outer"),
        inTransaction(2, 1, "inner"),
        inTransaction(3, 2, "kept"),
        marker(2, 3),
      ],
      ...[
        inTransaction(2, 4, "retried"),
        inTransaction(1, 5, "outer"),
        marker(1, 6),
        marker(2, 7),
        marker(3, 8),
      ],
    ];
    const aborted = [
      { producerId: 2n, firstOffset: 1 },
      { producerId: 1n, firstOffset: 0 },
    ];
    expect(briefly(await unpack(batches, 0, aborted))).toEqual(["2 kept", "4 retried", 9]);
    expect(briefly(await unpack(batches.slice(4), 4, aborted.slice(1)))).toEqual(["4 retried", 9]);
  });

  it("give one damaged record for a batch that cannot be unpacked, and go on", async () => {
    const damaged = sealed((await batch(0, ["a", "b"], { compression: GZIP })).fill(7, AT.records));
    const { records, next } = await unpack([damaged, batch(2, ["c"])]);
    expect([...records, next]).toMatchObject([
      { offset: 0, key: null, damage: expect.stringMatching(/header/) },
      { offset: 2, damage: null },
      3,
    ]);
  });

  it("refuse the message format from before Kafka 0.11", async () => {
    const old = (await batch(0, ["a"])).fill(1, AT.magic, AT.magic + 1);
    await expect(unpack([old])).rejects.toMatchObject({ isOldFormat: true });
  });

  it("refuse a flipped bit anywhere from the checksum on, and name the first offset that is not read", async () => {
    const [first, second] = [await batch(0, ["a", "b"]), await batch(2, ["milk"])];
    for (let bit = 8 * AT.magic; bit < 8 * second.length; bit++) {
      const flipped = Buffer.from(second);
      flipped[bit >> 3] ^= 1 << (bit & 7);
      const error = await unpack([first, flipped]).catch((thrown) => thrown);
      expect([error instanceof DamagedBatch, error.offset]).toEqual([true, 2]);
    }
  });

  it("give each record its own time, or the broker's where it stamped the batch", async () => {
    const [firstTimestamp, maxTimestamp] = [Date.UTC(2026, 0, 1), Date.UTC(2099, 0, 1)];
    const deltas = [0, 63, 64, -1, -65, 2 ** 31, -(2 ** 31) - 1, 2 ** 41 + 1];
    const records = deltas.map((timestampDelta, offsetDelta) =>
      Record({ timestampDelta, offsetDelta, value: "x" }),
    );
    const { buffer } = await RecordBatch({ firstTimestamp, maxTimestamp, records });
    const times = async () => (await unpack([buffer])).records.map(({ timestamp }) => timestamp);
    expect(await times()).toEqual(deltas.map((delta) => firstTimestamp + delta));
    buffer[AT.flags] |= 0x08;
    sealed(buffer);
    expect(await times()).toEqual(deltas.map(() => maxTimestamp));
  });

  it("find a header by its name, the last if there are several", async () => {
    const headers = { łódź: "x".repeat(200), twice: ["one", "two"], empty: "" };
    const records = [Record({ key: "k", value: null, headers }), Record({ offsetDelta: 1, value: "v" })];
    const [some, none] = (await unpack([(await RecordBatch({ records })).buffer])).records;
    expect(["łódź", "twice", "empty", "other"].map((name) => some.header(name)?.toString())).toEqual([
      headers.łódź,
      "two",
      "",
      undefined,
    ]);
    expect(none.header("twice")).toBeNull();
  });
});
