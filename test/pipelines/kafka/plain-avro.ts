// Avro's binary encoding as its specification gives it, so that a test can be a client with none of our code.

function long(value) {
  const bytes = [];
  let rest = value < 0 ? -2n * BigInt(value) - 1n : 2n * BigInt(value);
  for (; rest > 127n; rest >>= 7n) bytes.push(128 + Number(rest & 127n));
  return [...bytes, Number(rest)];
}

/** Enough for rows and orders. Every union is null and one other type. */
export function write(schema, value) {
  if (Array.isArray(schema)) return value === null ? [0] : [2, ...write(schema[1], value)];
  if (schema.logicalType) return write(schema.type, value);
  if (schema === "string" || schema === "bytes")
    return [...long(Buffer.byteLength(value)), ...Buffer.from(value)];
  if (schema === "int" || schema === "long") return long(value);
  if (schema.type === "enum") return long(schema.symbols.indexOf(value));
  if (schema.type === "record")
    return schema.fields.flatMap((field) => write(field.type, value[field.name] ?? field.default));
  const entries = value.flatMap((entry) => write(schema.items, entry));
  return value.length === 0 ? [0] : [...long(value.length), ...entries, 0];
}

/** A record's schema, from its fields' types by name. */
export const recordOf = (name, types) => ({
  type: "record",
  name,
  fields: Object.entries(types).map(([field, type]) =>
    Array.isArray(type) ? { name: field, type, default: null } : { name: field, type },
  ),
});

/** Enough for a result. */
export function read(schema, bytes) {
  let at = 0;
  const take = (length) => {
    at += length;
    return bytes.subarray(at - length, at);
  };
  function integer() {
    let zigzag = 0;
    for (let scale = 1, more = true; more; scale *= 128) {
      more = bytes[at] > 127;
      zigzag += (bytes[at++] % 128) * scale;
    }
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }
  function next(type) {
    if (Array.isArray(type)) return next(type[integer()]);
    if (type === "null") return null;
    if (type === "int" || type === "long") return integer();
    if (type === "double") return take(8).readDoubleLE();
    if (type === "string") return take(integer()).toString();
    if (type.type === "enum") return type.symbols[integer()];
    if (type.type === "record")
      return Object.fromEntries(type.fields.map((field) => [field.name, next(field.type)]));
    const entries = [];
    for (let count = integer(); count > 0; count = integer())
      entries.push(...Array.from({ length: count }, () => next(type.items)));
    return entries;
  }
  return next(schema);
}
