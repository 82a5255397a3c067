import { isUtf8 } from "node:buffer";
import type { ValueFormat } from "../../../schemas/data/input.js";
import { readJson } from "../../../schemas/data/json.js";
import { BasketflowError } from "../../../schemas/errors.js";
import { briefly } from "../body-reader.js";
import { CONFLUENT_HEADER_BYTES, type Framed, schemaIdInHeader, schemaIdOf } from "../framing.js";
import type { Lookup, SchemaId, Schemas } from "../schema-store.js";
import { avroValues } from "./avro-values.js";

export type RecordFormat = Exclude<ValueFormat, "row">;

/** How the values that name one schema are read, or why they cannot be. */
type Writer =
  | { readonly format: "json" }
  | { readonly format: "avro" | "protobuf"; readonly read: (value: Buffer, start: number) => unknown }
  | { readonly format: null; readonly refusal: string };

const JSON_WRITER: Writer = { format: "json" };
const BYTE_ORDER_MARK = 0xfeff;

/** Reads other people's records as plain values: bare JSON, and Avro, Protobuf or JSON that names its schema. */
export class ValueDecoder {
  private readonly writers: Map<SchemaId, Writer> = new Map();

  /** With no `format`, each record may be in any. `subject` is where its schemas are likely to be registered. */
  constructor(
    private readonly store: Schemas | null,
    private readonly subject: string,
    private readonly format?: RecordFormat,
  ) {}

  /** Fetches the schemas that `decode` will need. It fails for the registry's faults, never a record's. */
  async prepare(records: Iterable<Framed>): Promise<void> {
    const { store, writers } = this;
    if (store === null || this.format === "json") return;
    const wanted = new Set<SchemaId>();
    for (const record of records) {
      const id = schemaIdInHeader(record) ?? schemaIdOf(record.value);
      // An id that the registry did not know is asked for again: it may have been behind.
      if (!(Number(id) < 0) && !writers.get(id)?.format) wanted.add(id);
    }
    for (const id of wanted) writers.set(id, await writerOf(id, await store.lookUp(id, this.subject)));
  }

  /**
   * What `take` makes of the value, which may be called twice, as `readJson` says. Throws UNDECODABLE_RECORD, with
   * the reason, where there is no value to give it.
   */
  decode<T>(record: Framed, take: (value: unknown, format: RecordFormat) => T): T {
    const value = record.value as Buffer;
    const inHeader = schemaIdInHeader(record);
    const id = inHeader ?? schemaIdOf(value);
    const start = inHeader === null && !(Number(id) < 0) ? CONFLUENT_HEADER_BYTES : 0;
    const writer = Number(id) < 0 || this.format === "json" ? JSON_WRITER : this.writerFor(id, value, start);
    if (writer.format === null) throw unreadable(writer.refusal);
    if (writer.format !== (this.format ?? writer.format))
      throw unreadable(
        `is ${Number(id) < 0 ? "not framed for a registry" : writer.format}, and --value-format is ${this.format}`,
      );
    if (writer.format === "json") return decodeJson(value, start, (parsed) => take(parsed, "json"));
    let decoded: unknown;
    try {
      decoded = writer.read(value, start);
    } catch (error) {
      throw unreadable(
        `does not fit its schema ${id} (${briefly(error).replace(/^The record |: publish it.*/g, "")})`,
      );
    }
    return take(decoded, writer.format);
  }

  private writerFor(id: SchemaId, value: Buffer, start: number): Writer {
    const known = this.writers.get(id);
    if (known !== undefined) return known;
    // JSON needs no schema to be read.
    if (/^\s*[[{]/.test(value.toString("latin1", start, start + 16))) return JSON_WRITER;
    return {
      format: null,
      refusal: `names schema ${id} of a schema registry, whose URL --registry must give`,
    };
  }
}

async function writerOf(id: SchemaId, found: Lookup): Promise<Writer> {
  if (found.kind === "json") return JSON_WRITER;
  try {
    if (found.kind === "avro")
      return { format: "avro", read: avroValues(found.schema, found.references ?? []) };
    if (found.kind === "protobuf") {
      const { protobufValues } = await import("./protobuf-values.js");
      return { format: "protobuf", read: protobufValues(found.schema, found.references) };
    }
  } catch (error) {
    return { format: null, refusal: `has schema ${id}, which cannot be read (${briefly(error)})` };
  }
  const why =
    found.kind === "unreadable" ? "cannot be read" : "the registry does not know, or does not show this user";
  return { format: null, refusal: `names schema ${id}, which ${why}` };
}

function decodeJson<T>(value: Buffer, start: number, take: (parsed: unknown) => T): T {
  const text = value.toString("utf8", start);
  if (text.includes("\ufffd") && !isUtf8(value.subarray(start)))
    throw unreadable("is neither JSON in UTF-8, nor framed for a registry");
  try {
    return readJson(text.charCodeAt(0) === BYTE_ORDER_MARK ? text.slice(1) : text, take);
  } catch (error) {
    throw error instanceof SyntaxError ? unreadable(`is not valid JSON (${briefly(error)})`) : error;
  }
}

function unreadable(reason: string): BasketflowError {
  return new BasketflowError("UNDECODABLE_RECORD", `The record ${reason}.`);
}
