// Protobuf's wire format as its guide gives it, so that a test can be a producer with none of our code.

function varint(value) {
  const bytes = [];
  let rest = BigInt.asUintN(64, BigInt(value));
  for (; rest > 127n; rest >>= 7n) bytes.push(128 + Number(rest & 127n));
  return [...bytes, Number(rest)];
}

/** From fields by their numbers. A value is a whole number, a text, bytes, a message, or a list of those. */
export function message(fields) {
  const bytes = Object.entries(fields).flatMap(([number, values]) =>
    [values].flat().flatMap((value) => {
      if (typeof value === "number" || typeof value === "bigint")
        return [...varint(8 * number), ...varint(value)];
      const body = typeof value === "string" || Buffer.isBuffer(value) ? Buffer.from(value) : message(value);
      return [...varint(8 * number + 2), ...varint(body.length), ...body];
    }),
  );
  return Buffer.from(bytes);
}

/** What follows a schema's id: the message's place in the schema, and then the message. */
export const placed = (places, fields) =>
  Buffer.from([...[places.length, ...places].map((number) => 2 * number), ...message(fields)]);
