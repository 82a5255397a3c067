import type { Type, types } from "avsc";
import { forEachEntry, type Logical, type Reader, type Tap } from "./guarded-type.js";
import { AS_MILLISECONDS } from "./time-units.js";

// Schema resolution as Avro specifies it. avsc's own refuses a whole schema for one branch of a union, or one
// symbol of an enum, that the reader lacks. By the specification only a value that uses it is at fault.

export type Read = (tap: Tap) => unknown;

/** Where in the reader's schema, and whether times stay in the writer's unit. */
interface Spot {
  readonly field: string;
  readonly keepsTimeUnits: boolean;
}

/** A valid value that the reader's schema cannot hold. */
export class Misfit extends Error {}

const innerOf = (type: Type): Reader => type as unknown as Reader;
const branchesOf = (type: Type): Type[] | undefined => (type as types.UnwrappedUnionType).types;
const unqualified = (name: string): string => name.slice(name.lastIndexOf(".") + 1);

function namesOf({ name, aliases }: Type): string[] {
  return [name ?? "", ...(aliases ?? [])].map(unqualified);
}

/** Throws if no value of `writer` is one of `reader`, which must not be recursive. */
export function resolve(reader: Type, writer: Type, spot: Spot): Read {
  const written = branchesOf(writer);
  if (written !== undefined) return resolveBranches(reader, written, spot);
  for (const branch of branchesOf(reader) ?? []) {
    const read = attempt(branch, writer, spot);
    if (!(read instanceof Error)) return read;
  }
  const kinds = `${writer.typeName} as ${reader.typeName}`;
  const isNamedAlike = namesOf(writer).some((name) => namesOf(reader).includes(name));
  if (kinds === "record as record" && isNamedAlike)
    return resolveRecord(reader as types.RecordType, writer as types.RecordType, spot);
  if (kinds === "enum as enum" && isNamedAlike) return resolveEnum(innerOf(reader), innerOf(writer), spot);
  if (kinds === "array as array")
    return resolveArray(reader as types.ArrayType, writer as types.ArrayType, spot);
  const inOtherUnit = AS_MILLISECONDS.get(`${writer.typeName}/${(writer as Logical).logicalType}`);
  if (inOtherUnit && reader.typeName === "long" && !spot.keepsTimeUnits) return inOtherUnit;
  try {
    const resolver = reader.createResolver(writer, { ignoreNamespaces: true }) as unknown as Reader;
    return (tap) => resolver._read(tap);
  } catch {
    throw new Error(`"${spot.field}" cannot be ${writer.name ?? writer.typeName}`);
  }
}

function attempt(reader: Type, writer: Type, spot: Spot): Read | Error {
  try {
    return resolve(reader, writer, spot);
  } catch (error) {
    return error as Error;
  }
}

function resolveBranches(reader: Type, written: readonly Type[], spot: Spot): Read {
  const reads = written.map((branch) => attempt(reader, branch, spot));
  if (reads.every((read) => read instanceof Error)) throw reads.at(-1);
  return (tap) => {
    const read = reads[tap.readLong()];
    if (typeof read === "function") return read(tap);
    throw read === undefined ? new Error("invalid union index") : new Misfit(read.message);
  };
}

function resolveEnum(reader: Reader, { symbols }: Reader, { field }: Spot): Read {
  return (tap) => {
    const symbol = symbols[tap.readLong()];
    if (reader.symbols.includes(symbol)) return symbol;
    throw symbol === undefined
      ? new Error("invalid enum index")
      : new Misfit(`"${field}" cannot be ${symbol}`);
  };
}

function resolveArray(reader: types.ArrayType, writer: types.ArrayType, spot: Spot): Read {
  const read = resolve(reader.itemsType, writer.itemsType, spot);
  return (tap) => {
    const items: unknown[] = [];
    forEachEntry(tap, () => items.push(read(tap)));
    return items;
  };
}

function resolveRecord(reader: types.RecordType, writer: types.RecordType, spot: Spot): Read {
  const blank: Record<string, unknown> = {};
  const steps = writer.fields.map(({ type }) => ({
    name: "",
    read: (tap: Tap): unknown => innerOf(type)._skip(tap),
  }));
  for (const field of reader.fields) {
    const { name, aliases, type } = field;
    const source =
      writer.fields.find((other) => other.name === name || aliases.includes(other.name)) ??
      writer.fields.find((other) => other.aliases.includes(name) && !reader.field(other.name));
    blank[name] = field.defaultValue();
    if (source !== undefined) {
      const read = resolve(type, source.type, { ...spot, field: name });
      steps[writer.fields.indexOf(source)] = { name, read };
    } else if (blank[name] === undefined) throw new Error(`"${name}" is missing`);
  }
  return (tap) => {
    const record = { ...blank };
    for (const { name, read } of steps) {
      const value = read(tap);
      if (name !== "") record[name] = value;
    }
    return record;
  };
}
