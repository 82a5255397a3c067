import type { Schema, Type } from "avsc";
import { guardedType } from "./guarded-type.js";

type Part = Record<string, unknown>;

const isPart = (part: unknown): part is Part => typeof part === "object" && part !== null;
const DEFINED = ["record", "error", "enum", "fixed", "array", "map", "int", "long", "bytes"];
/** Debezium counts days in a plain int. Its finer units show in the size of the number. */
const DAYS = "io.debezium.time.Date";

/** An alias may be any string, and avsc takes only names. */
function aliasesOf({ aliases }: Part): string[] {
  return Array.isArray(aliases) ? aliases.filter((alias) => /^[a-z_]\w*(\.[a-z_]\w*)*$/i.test(alias)) : [];
}

/** Keeps what decides how values are read. A writer's defaults do not, and avsc refuses many valid ones. */
function essenceOf(part: unknown): unknown {
  if (Array.isArray(part)) return part.map(essenceOf);
  if (!isPart(part)) return part;
  const { type, name, namespace, symbols, size, scale, fields, items, values } = part;
  const logicalType = part["connect.name"] === DAYS ? "date" : part.logicalType;
  if (!DEFINED.includes(type as string)) return essenceOf(type);
  if (type === "int" || type === "long" || type === "bytes") return { type, logicalType, scale };
  if (type === "array") return { type, items: essenceOf(items) };
  if (type === "map") return { type, values: essenceOf(values) };
  return {
    ...{ type: type === "error" ? "record" : type, name, namespace, symbols, size, logicalType, scale },
    aliases: aliasesOf(part),
    fields: (fields as Part[] | undefined)?.map((field) => ({
      name: field.name,
      aliases: aliasesOf(field),
      type: essenceOf(field.type),
    })),
  };
}

/** The type of another writer's schema. It throws if the schema is not valid. */
export function writerType(schema: Schema, references: readonly Schema[] = []): Type {
  const names = Object.create(null);
  for (const reference of references) guardedType(essenceOf(reference) as Schema, names);
  return guardedType(essenceOf(schema) as Schema, names);
}
