import { smallIntAt, undecodable } from "./body-reader.js";
import {
  CONFLUENT_HEADER_BYTES,
  type Incoming,
  isSingleObject,
  SINGLE_OBJECT_HEADER_BYTES,
  schemaIdOf,
  valueIn,
} from "./framing.js";
import type { OwnSchema } from "./own-schema.js";

export interface Decoder<T> {
  /** Fetches the writer schemas that `decode` will need. It fails for the registry's faults, never a record's. */
  prepare(records: Iterable<Incoming>): Promise<void>;
  /** Throws UNDECODABLE_RECORD, with the reason, for a value that is not a `T`. */
  decode(record: Incoming): T;
  /** The version that a value opens with, if it may be of another edition of the schema. Otherwise null. */
  versionOf(record: Incoming): number | null;
  /** Whether it is framed as Avro at all. One that is, and cannot be decoded, is more than stray bytes. */
  isFramed(record: Incoming): boolean;
}

/** Takes any schema id for that of our schema, so it never needs a registry. For what only basketflow writes. */
export function ownDecoderOf<T>({ body, singleObjectHeader }: OwnSchema<T>): Decoder<T> {
  function hasOurFingerprint(value: Buffer): boolean {
    // A loop, because Buffer.compare's call into C++ costs more than eight comparisons.
    for (let n = 2; n < SINGLE_OBJECT_HEADER_BYTES; n++) if (value[n] !== singleObjectHeader[n]) return false;
    return true;
  }

  return {
    prepare: async (): Promise<void> => {},

    decode(record: Incoming): T {
      const value = valueIn(record);
      if (value === null) throw undecodable("has no value");
      if (schemaIdOf(value) >= 0) return body.read(value, CONFLUENT_HEADER_BYTES);
      if (!isSingleObject(value)) {
        throw undecodable(
          value.length < CONFLUENT_HEADER_BYTES
            ? "is too short to have a header"
            : "is in neither Confluent's wire format nor Avro's single-object encoding",
        );
      }
      if (hasOurFingerprint(value)) return body.read(value, SINGLE_OBJECT_HEADER_BYTES);
      throw undecodable(
        `has the unknown schema fingerprint ${value.toString("hex", 2, SINGLE_OBJECT_HEADER_BYTES)}`,
      );
    },

    versionOf(record: Incoming): number | null {
      const value = valueIn(record);
      if (value === null) return null;
      if (schemaIdOf(value) >= 0) return smallIntAt(value, CONFLUENT_HEADER_BYTES);
      const isOther = isSingleObject(value) && !hasOurFingerprint(value);
      return isOther ? smallIntAt(value, SINGLE_OBJECT_HEADER_BYTES) : null;
    },

    isFramed(record: Incoming): boolean {
      const value = valueIn(record);
      return value !== null && (schemaIdOf(value) >= 0 || isSingleObject(value));
    },
  };
}
