import type { Schema, Type, types } from "avsc";
import { decimalText, narrowed } from "../../../schemas/data/decimal.js";
import { WallTime } from "../../../schemas/data/time-zone.js";
import { BodyReader } from "../body-reader.js";
import { forEachEntry, type Logical, type Reader, type Tap } from "../guarded-type.js";
import type { Read } from "../resolve.js";
import { AS_MILLISECONDS, readBigLong } from "../time-units.js";
import { writerType } from "../writer-type.js";

/** Six bytes of a varint are always exact, even as avsc reads them. */
const SURELY_EXACT_BYTES = 6;

/** Reads values of any Avro schema as plain ones: no wrapper around a union's, a Date for a time, a bigint if need be. */
export function avroValues(
  schema: Schema,
  references: readonly Schema[],
): (value: Buffer, start: number) => unknown {
  const type = writerType(schema, references);
  const body = new BodyReader(type, plainRead(type, new Map()));
  return (value, start) => body.read(value, start);
}

function plainRead(type: Type, records: Map<Type, Read>): Read {
  const { logicalType = "", scale = 0 } = type as Logical;
  const inner = type as unknown as Reader;
  const asMilliseconds =
    AS_MILLISECONDS.get(`${type.typeName}/${logicalType}`) ??
    (logicalType.endsWith("timestamp-millis") ? readLong : null);
  const Time = logicalType === "date" || logicalType.startsWith("local-") ? WallTime : Date;
  if (asMilliseconds !== null) return (tap) => new Time(Number(asMilliseconds(tap)));
  if (logicalType === "decimal" && ["bytes", "fixed"].includes(type.typeName))
    return (tap) => decimalText((inner._read(tap) as Buffer | undefined) ?? Buffer.alloc(0), scale);
  if (type.typeName.startsWith("union"))
    return readUnion((type as types.UnwrappedUnionType).types.map((branch) => plainRead(branch, records)));
  switch (type.typeName) {
    case "long":
      return readLong;
    case "record":
      return records.get(type) ?? readRecord(type as types.RecordType, records);
    case "array": {
      const read = plainRead((type as types.ArrayType).itemsType, records);
      return (tap) => entriesIn(tap, () => read(tap));
    }
    case "map": {
      const read = plainRead(inner.valuesType as unknown as Type, records);
      return (tap) => Object.fromEntries(entriesIn(tap, () => [tap.readString(), read(tap)]));
    }
    default:
      return (tap) => inner._read(tap);
  }
}

function readLong(tap: Tap): number | bigint {
  const start = tap.pos;
  const value = tap.readLong();
  if (tap.pos - start <= SURELY_EXACT_BYTES) return value;
  tap.pos = start;
  return narrowed(readBigLong(tap));
}

function readUnion(branches: readonly Read[]): Read {
  return (tap) => {
    const read = branches[tap.readLong()];
    if (read === undefined) throw new Error("invalid union index");
    return read(tap);
  };
}

/** A field that was renamed goes by its aliases too, so a job's paths outlive that. */
function readRecord(type: types.RecordType, records: Map<Type, Read>): Read {
  const fields: { readonly names: readonly string[]; readonly read: Read }[] = [];
  function read(tap: Tap): unknown {
    // Without this, a record that holds itself could go on for ever past the end.
    if (tap.pos > tap.buf.length) throw new Error("it is cut short");
    const record: Record<string, unknown> = {};
    for (const { names, read } of fields) {
      const value = read(tap);
      for (const name of names) record[name] = value;
    }
    return record;
  }
  records.set(type, read);
  for (const { name, aliases, type: fieldType } of type.fields) {
    const names = [name, ...aliases.filter((alias) => !type.field(alias))];
    fields.push({ names, read: plainRead(fieldType, records) });
  }
  return read;
}

function entriesIn<T>(tap: Tap, read: () => T): T[] {
  const entries: T[] = [];
  forEachEntry(tap, () => entries.push(read()));
  return entries;
}
