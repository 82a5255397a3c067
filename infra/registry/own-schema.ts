import avsc, { type Schema, type Type } from "avsc";
import { BodyReader } from "./body-reader.js";
import { singleObjectHeader } from "./framing.js";
import { guardedType } from "./guarded-type.js";

/** One of our schemas, compiled. */
export interface OwnSchema<T> {
  readonly writing: Type;
  readonly reading: Type;
  readonly body: BodyReader<T>;
  readonly singleObjectHeader: Buffer;
}

const compiled = new WeakMap<object, OwnSchema<unknown>>();

/** Compiling takes far longer than making a codec, so each schema object is compiled once. */
export function ownSchema<T>(schema: Schema): OwnSchema<T> {
  const key = Object(schema);
  if (!compiled.has(key)) {
    const [writing, reading] = [avsc.Type.forSchema(schema), guardedType(schema)];
    const body = new BodyReader(reading);
    compiled.set(key, { writing, reading, body, singleObjectHeader: singleObjectHeader(writing) });
  }
  return compiled.get(key) as OwnSchema<T>;
}
