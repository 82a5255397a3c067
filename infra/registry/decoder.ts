import { BasketflowError } from "../../schemas/errors.js";
import { smallIntAt } from "./body-reader.js";
import {
  CONFLUENT_HEADER_BYTES,
  type Incoming,
  type InPlace,
  isSigned,
  opensWith,
  SCHEMA_ID_HEADER,
  SIGNATURE,
  SINGLE_OBJECT_HEADER_BYTES,
  schemaIdAt,
  schemaIdInHeader,
  schemaIdOf,
  valueIn,
} from "./framing.js";
import { type Decoder, ownDecoderOf } from "./own-decoder.js";
import type { OwnSchema } from "./own-schema.js";
import type { SchemaId, SchemaStore } from "./schema-store.js";
import { Writers } from "./writers.js";

export interface DecoderOptions {
  /** Ids that have stood for our schema, whatever the registry says of them now. */
  readonly ownIds?: Iterable<number>;
  /** Those that other processes have found since. It is asked whenever the registry is. */
  readonly recallOwnIds?: () => Promise<Iterable<number>>;
  /** The topic that is read, by whose subject a schema is found in another context of the registry. */
  readonly topic?: string;
  /** Take a time as the number that was written, whatever its logical type, as jobs once did. */
  readonly keepsTimeUnits?: boolean;
}

export interface OpenDecoder<T> extends Decoder<T> {
  /** The ids known to stand for our schema. Store them, and a later process need not look them up. */
  ownIds(): number[];
  /**
   * Where the value's body begins, if `decode` would read it by our own schema, as long as it fits that, with no
   * need to `prepare`. Otherwise -1.
   */
  ownBodyAt(record: InPlace): number;
}

/** A value that names a schema of a registry. */
interface Named {
  readonly id: SchemaId;
  readonly value: Buffer;
  readonly start: number;
}

/** Reads what anyone may write: both framings, in any schema that resolves to ours. It registers nothing. */
export function decoderOf<T>(
  store: SchemaStore | null,
  own: OwnSchema<T>,
  { ownIds = [], recallOwnIds, topic, keepsTimeUnits = false }: DecoderOptions,
): OpenDecoder<T> {
  const ours = ownDecoderOf(own);
  const known = new Map<SchemaId, Writers<T>>();

  function writersOf(id: SchemaId): Writers<T> {
    const writers = known.get(id) ?? new Writers(id, own, keepsTimeUnits);
    known.set(id, writers);
    return writers;
  }
  for (const id of ownIds) writersOf(id).addOwn();

  /** Null for a value that needs no registry, to be read or to be refused. */
  function named(record: Incoming): Named | null {
    const value = valueIn(record);
    if (value === null) return null;
    const inHeader = schemaIdInHeader(record);
    if (inHeader !== null) return { id: inHeader, value, start: 0 };
    const [id, start] = [schemaIdOf(value), CONFLUENT_HEADER_BYTES];
    // The signature alone would not do: a program that rewrites records may pass their headers on.
    return id < 0 || (isSigned(record) && own.body.fits(value, start)) ? null : { id, value, start };
  }

  return {
    async prepare(records: Iterable<Incoming>): Promise<void> {
      if (store === null) return;
      // A value that fits no schema known by its id shows that the registry may have something new to say.
      const wanted = new Set<SchemaId>();
      for (const record of records) {
        const one = named(record);
        if (one !== null && !known.get(one.id)?.fits(one.value, one.start)) wanted.add(one.id);
      }
      for (const id of wanted) {
        const found = await store.lookUp(id, topic && `${topic}-value`);
        writersOf(id).learn(found);
      }
      if (wanted.size > 0) for (const id of (await recallOwnIds?.()) ?? []) writersOf(id).addOwn();
    },

    decode(record: Incoming): T {
      const one = named(record);
      if (one === null) return ours.decode(record);
      const writers = known.get(one.id);
      if (writers !== undefined) return writers.read(one.value, one.start);
      if (store) throw new Error(`Schema ${one.id} has not been fetched: call prepare() before decode().`);
      throw new BasketflowError(
        "UNDECODABLE_RECORD",
        `The record names schema ${one.id} of a schema registry: pass that registry's URL with --registry.`,
      );
    },

    ownBodyAt(record: InPlace): number {
      const { bytes, valueAt, valueEnd } = record;
      if (valueEnd - valueAt <= CONFLUENT_HEADER_BYTES || record.hasHeader(SCHEMA_ID_HEADER)) return -1;
      if (bytes[valueAt] !== 0)
        return opensWith(record, own.singleObjectHeader) ? valueAt + SINGLE_OBJECT_HEADER_BYTES : -1;
      const id = schemaIdAt(bytes, valueAt);
      const isOwn = id >= 0 && (record.hasHeader(SIGNATURE) || known.get(id)?.isOnlyOwn === true);
      return isOwn ? valueAt + CONFLUENT_HEADER_BYTES : -1;
    },

    versionOf(record: Incoming): number | null {
      const one = named(record);
      if (one === null) return ours.versionOf(record);
      return known.get(one.id)?.isOtherEdition ? smallIntAt(one.value, one.start) : null;
    },

    isFramed: (record: Incoming): boolean => ours.isFramed(record) || schemaIdInHeader(record) !== null,

    ownIds: (): number[] =>
      [...known].flatMap(([id, { includesOwn }]) => (includesOwn && typeof id === "number" ? id : [])),
  };
}
