import type { Resolver, Schema, Type } from "avsc";
import { BasketflowError, messageOf } from "../../schemas/errors.js";
import type { Connection } from "../connection.js";
import {
  CONFLUENT_HEADER_BYTES,
  isSingleObject,
  SINGLE_OBJECT_HEADER_BYTES,
  schemaIdOf,
  singleObjectHeader,
} from "./framing.js";
import { guardedType } from "./guarded-type.js";
import type { RegistryOptions } from "./request.js";
import { fetchSchema, type Lookup } from "./schemas.js";

export interface Decoder<T> {
  /** Fetches the writer schemas that `decode` will need. It fails for the registry's faults, never a record's. */
  prepare(values: Iterable<Buffer | null>): Promise<void>;
  /** Throws UNDECODABLE_RECORD, with the reason, for a value that is not a `T`. */
  decode(value: Buffer | null): T;
  /** The version that a value opens with, if it may be of another edition of the schema. Otherwise null. */
  versionOf(value: Buffer | null): number | null;
}

/** How to read one writer's values, or why they cannot be read. */
interface Writer {
  readonly resolver?: Resolver;
  readonly refusal?: string;
  /** Whether a schema that is refused has the reader's name, and opens with a version as the reader's does. */
  readonly isOtherEdition?: boolean;
  /** An unknown id is asked about again, because a registry that learns it makes later records good. */
  readonly settled: boolean;
}

function undecodable(reason: string): BasketflowError {
  return new BasketflowError(
    "UNDECODABLE_RECORD",
    `The record ${reason}: publish it with the documented schema.`,
  );
}

function briefly(error: unknown): string {
  return messageOf(error).replace(/\s+/g, " ").slice(0, 200);
}

function writerOf(reader: Type, id: number, found: Lookup): Writer {
  if (found.kind === "unknown")
    return { settled: false, refusal: `names schema ${id}, which the registry does not know` };
  if (found.kind !== "avro")
    return { settled: true, refusal: `names schema ${id}, which is not an Avro schema` };
  try {
    const writer = guardedType(found.schema);
    if (reader.equals(writer)) return { settled: true };
    // Avro matches records by their unqualified names.
    return { settled: true, resolver: reader.createResolver(writer, { ignoreNamespaces: true }) };
  } catch (error) {
    const { name, fields } = found.schema as { name?: string; fields?: { name: string }[] };
    return {
      settled: true,
      refusal: `has schema ${id}, which is not compatible (${briefly(error)})`,
      isOtherEdition: name === reader.name && fields?.[0]?.name === "version",
    };
  }
}

function readBody<T>(reader: Type, value: Buffer, start: number, resolver?: Resolver): T {
  let read: { value: T; offset: number };
  try {
    read = reader.decode(value, start, resolver);
  } catch (error) {
    throw undecodable(`is not valid Avro (${briefly(error)})`);
  }
  if (read.offset === value.length) return read.value;
  throw undecodable(
    read.offset < 0 ? "is cut short" : `has stray bytes at its end (${value.length - read.offset})`,
  );
}

/** Avro writes an int from 0 to 63 as one byte that holds its double. */
function smallIntAt(value: Buffer, at: number): number | null {
  return at < value.length && (value[at] & 0x81) === 0 ? value[at] >> 1 : null;
}

/** Reads both framings into `schema`. It registers nothing. */
export function createDecoder<T>(
  { registry }: Pick<Connection, "registry">,
  schema: Schema,
  options: RegistryOptions = {},
): Decoder<T> {
  const reader = guardedType(schema);
  const ownHeader = singleObjectHeader(reader);
  const writers = new Map<number, Writer>();

  async function prepare(values: Iterable<Buffer | null>): Promise<void> {
    if (registry === null) return;
    const ids = new Set<number>();
    let last = -1;
    for (const value of values) {
      const id = schemaIdOf(value);
      if (id !== last && id >= 0) ids.add(id);
      last = id;
    }
    for (const id of ids) {
      if (!writers.get(id)?.settled)
        writers.set(id, writerOf(reader, id, await fetchSchema(registry, id, options)));
    }
  }

  function decodeConfluent(value: Buffer, id: number): T {
    const writer = writers.get(id);
    if (writer === undefined) {
      if (registry) throw new Error(`Schema ${id} has not been fetched: call prepare() before decode().`);
      throw new BasketflowError(
        "UNDECODABLE_RECORD",
        `The record names schema ${id} of a schema registry: pass that registry's URL with --registry.`,
      );
    }
    if (writer.refusal !== undefined) throw undecodable(writer.refusal);
    return readBody(reader, value, CONFLUENT_HEADER_BYTES, writer.resolver);
  }

  function decode(value: Buffer | null): T {
    if (value === null) throw undecodable("has no value");
    const id = schemaIdOf(value);
    if (id >= 0) return decodeConfluent(value, id);
    if (!isSingleObject(value)) {
      throw undecodable(
        value.length < CONFLUENT_HEADER_BYTES
          ? "is too short to have a header"
          : "is in neither Confluent's wire format nor Avro's single-object encoding",
      );
    }
    // A loop, because Buffer.compare's call into C++ costs more than eight comparisons.
    for (let n = 2; n < SINGLE_OBJECT_HEADER_BYTES; n++) {
      if (value[n] !== ownHeader[n])
        throw undecodable(
          `has the unknown schema fingerprint ${value.toString("hex", 2, SINGLE_OBJECT_HEADER_BYTES)}`,
        );
    }
    return readBody(reader, value, SINGLE_OBJECT_HEADER_BYTES);
  }

  function versionOf(value: Buffer | null): number | null {
    if (value === null) return null;
    if (writers.get(schemaIdOf(value))?.isOtherEdition) return smallIntAt(value, CONFLUENT_HEADER_BYTES);
    const isOther = isSingleObject(value) && !value.subarray(0, ownHeader.length).equals(ownHeader);
    return isOther ? smallIntAt(value, SINGLE_OBJECT_HEADER_BYTES) : null;
  }

  return { prepare, decode, versionOf };
}
