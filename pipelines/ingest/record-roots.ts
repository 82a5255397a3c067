import { isUtf8 } from "node:buffer";
import type { LogRecord, Schemas } from "../../infra/ports.js";
import { type RecordFormat, ValueDecoder } from "../../infra/registry/values/value-decoder.js";
import { BasketflowError } from "../../schemas/errors.js";
import type { Fields } from "../../sources/fields/choose-fields.js";
import { unwrapped } from "../../sources/fields/envelopes.js";
import { isRecord } from "../../sources/fields/paths.js";
import type { Roots } from "../../sources/fields/row-picker.js";

/** Whether a record's key is not needed, is taken as it stands, or is decoded as its value is. */
export type KeyUse = "none" | "plain" | "decoded";

/** Decodes the records of a user's topic into what paths begin with. */
export class RecordRoots {
  private readonly values: ValueDecoder;
  private readonly keys: ValueDecoder;

  constructor(
    schemas: Schemas | null,
    topic: string,
    format: RecordFormat | undefined,
    private readonly keyUse: KeyUse,
    private readonly fields: Fields | null,
  ) {
    this.values = new ValueDecoder(schemas, `${topic}-value`, format);
    this.keys = new ValueDecoder(schemas, `${topic}-key`);
  }

  async prepare(records: readonly LogRecord[]): Promise<void> {
    await this.values.prepare(records);
    if (this.keyUse === "decoded") await this.keys.prepare(records.map(({ key }) => ({ value: key })));
  }

  /** As `ValueDecoder.decode`, for a record that has a value. */
  read<T>(record: LogRecord, take: (roots: Roots, format: RecordFormat) => T): T {
    if (record.damage !== null)
      throw new BasketflowError(
        "UNDECODABLE_RECORD",
        `The record's batch cannot be unpacked: ${record.damage}.`,
      );
    const timestamp = record.timestamp < 0 ? null : new Date(record.timestamp);
    const withKey = (key: unknown): T =>
      this.values.decode(record, (value, format) =>
        take({ value: unwrapped(value, this.fields), "@key": key, "@timestamp": timestamp }, format),
      );
    const key = this.keyUse === "none" ? null : record.key;
    if (key === null || this.keyUse === "plain") return withKey(key && plainKey(key));
    return this.keys.decode({ value: key }, (decoded) =>
      withKey(onlyField(unwrapped(decoded, null), this.fields)),
    );
  }
}

/** Text, or the number that Kafka's serializers of ints and longs write, or else bytes. */
function plainKey(key: Buffer): unknown {
  if (isUtf8(key) && !key.some((byte) => byte < 0x20)) return key.toString();
  return key.length === 4 ? key.readInt32BE() : key.length === 8 ? key.readBigInt64BE() : key;
}

/** `@key` alone stands for all of a key that has fields. */
function onlyField(key: unknown, fields: Fields | null): unknown {
  const isWhole = fields?.baskets.some(
    ({ root, legs }) => root === "@key" && legs.length === 1 && legs[0].length === 0,
  );
  if (!isWhole || !isRecord(key)) return key;
  const values = Object.values(key);
  return values.length === 1
    ? values[0]
    : JSON.stringify(values, (_, value) => (typeof value === "bigint" ? String(value) : value));
}
