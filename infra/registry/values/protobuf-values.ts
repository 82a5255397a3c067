import protobuf, { type Field, type Namespace, type Root, type Type } from "protobufjs";
import { decimalText, narrowed } from "../../../schemas/data/decimal.js";

type Message = Readonly<Record<string, unknown>>;
type Convert = (value: never) => unknown;

/** Registries take these for known, and list them in no schema's references. */
const BUILT_IN = [
  'syntax = "proto3"; package google.type; message Date { int32 year = 1; int32 month = 2; int32 day = 3; }',
  'syntax = "proto3"; package confluent.type; message Decimal { bytes value = 1; uint32 precision = 2; int32 scale = 3; }',
];
const WELL_KNOWN = ["any", "duration", "empty", "field_mask", "struct", "timestamp", "wrappers"];

/** The messages that stand for one plain value. */
const AS_VALUE: Readonly<Record<string, (message: Message) => unknown>> = {
  ".google.protobuf.Timestamp": ({ seconds, nanos }) =>
    new Date(1000 * Number(seconds) + Math.floor(Number(nanos) / 1e6)),
  ".google.type.Date": ({ year, month, day }) =>
    new Date(Date.UTC(Number(year), Number(month) - 1, Number(day))),
  ".confluent.type.Decimal": ({ value, scale }) => decimalText(value as Uint8Array, Number(scale)),
};
const WRAPPER = /^\.google\.protobuf\.(?:Double|Float|U?Int(?:32|64)|Bool|String|Bytes)Value$/;

/** protobufjs's own takes a string that is cut short for a shorter one. */
class StrictReader extends protobuf.BufferReader {
  override string(): string {
    const length = this.uint32();
    const start = this.pos;
    this.skip(length);
    return (this.buf as Buffer).toString("utf8", start, this.pos);
  }
}

/** Reads values of a Protobuf schema as plain ones, in Confluent's framing: first which message, then its bytes. */
export function protobufValues(
  schema: string,
  references: readonly string[],
): (value: Buffer, start: number) => unknown {
  const own = messagesIn(parseInto(new protobuf.Root(), schema));
  const root = new protobuf.Root();
  for (const text of [...references, schema]) parseInto(root, text);
  for (const name of WELL_KNOWN)
    addMissing(root, protobuf.Root.fromJSON(protobuf.common.get(`google/protobuf/${name}.proto`) as object));
  for (const text of BUILT_IN) addMissing(root, parseInto(new protobuf.Root(), text));
  dropUnresolvable(root);
  root.resolveAll();
  const converters = new Map<Type, Convert>();
  const chosen = new Map<string, Type>();

  return (value, start) => {
    const reader = new StrictReader(value.subarray(start));
    const places = readPlaces(reader);
    const type = chosen.get(String(places)) ?? root.lookupType(messageAt(own, places).fullName);
    chosen.set(String(places), type);
    const convert = converterOf(type, converters);
    return convert(type.decode(reader) as never);
  };
}

function parseInto(root: Root, text: string): Root {
  // Options mean nothing here, and those of other files would need those files.
  return protobuf.parse(text, root, { keepCase: true }).root;
}

/** The top-level messages, in the order of their definitions. */
function messagesIn(namespace: Namespace): Type[] {
  return namespace.nestedArray.flatMap((nested) => {
    if (nested instanceof protobuf.Type) return nested;
    return nested instanceof protobuf.Namespace && !(namespace instanceof protobuf.Type)
      ? messagesIn(nested)
      : [];
  });
}

function addMissing(root: Root, more: Root): void {
  for (const message of messagesIn(more)) {
    const namespace = root.define((message.parent as Namespace).fullName.slice(1));
    if (namespace.get(message.name) === null) namespace.add(message);
  }
}

/** A registry takes more files for known than we do. What needs one is passed over, as a newer writer's field is. */
function dropUnresolvable(namespace: Namespace): void {
  for (const nested of [...namespace.nestedArray]) {
    if (nested instanceof protobuf.Service || nested instanceof protobuf.Field) namespace.remove(nested);
    else if (nested instanceof protobuf.Namespace) dropUnresolvable(nested);
  }
  for (const field of namespace instanceof protobuf.Type ? [...namespace.fieldsArray] : []) {
    if (field.type in protobuf.types.basic || namespace.lookup(field.type, [protobuf.Type, protobuf.Enum]))
      continue;
    field.partOf?.remove(field);
    namespace.remove(field);
  }
}

/** The message's place among the schema's, and then among those nested in that one. None stands for the first. */
function readPlaces(reader: protobuf.Reader): number[] {
  const count = reader.sint32();
  if (count < 0 || count > 32) throw new Error("it does not say which message it is");
  return count === 0 ? [0] : Array.from({ length: count }, () => reader.sint32());
}

function messageAt(messages: readonly Type[], [place, ...inner]: readonly number[]): Type {
  const message = messages[place];
  if (message === undefined) throw new Error("it names a message that its schema lacks");
  return inner.length === 0 ? message : messageAt(messagesIn(message), inner);
}

function converterOf(type: Type, converters: Map<Type, Convert>): Convert {
  const known = converters.get(type);
  if (known !== undefined) return known;
  const fields: [name: string, read: (message: Message) => unknown][] = [];
  const asValue = WRAPPER.test(type.fullName) ? ({ value }: Message) => value : AS_VALUE[type.fullName];
  function convert(message: Message): unknown {
    const plain: Record<string, unknown> = {};
    for (const [name, read] of fields) plain[name] = read(message);
    return asValue === undefined ? plain : asValue(plain);
  }
  converters.set(type, convert);
  for (const field of type.fieldsArray) fields.push([field.name, fieldReader(field, converters)]);
  return convert;
}

/** A field that is absent is null, but for one that proto3 leaves out when it holds its default. */
function fieldReader(field: Field, converters: Map<Type, Convert>): (message: Message) => unknown {
  const convert = valueConverter(field, converters) as (value: unknown) => unknown;
  const { name, hasPresence, resolvedType } = field;
  if (field.map)
    return (message) =>
      Object.fromEntries(
        Object.entries(message[name] as object).map(([key, value]) => [key, convert(value)]),
      );
  if (field.repeated) return (message) => (message[name] as unknown[]).map(convert);
  const mayLack =
    (hasPresence && field.getOption("default") === undefined) || resolvedType instanceof protobuf.Type;
  return (message) => (mayLack && !Object.hasOwn(message, name) ? null : convert(message[name]));
}

function valueConverter(field: Field, converters: Map<Type, Convert>): Convert {
  const { resolvedType, long } = field;
  if (resolvedType instanceof protobuf.Type) return converterOf(resolvedType, converters);
  if (resolvedType instanceof protobuf.Enum)
    return (number: number) => resolvedType.valuesById[number] ?? number;
  if (field.type === "bytes") return (bytes: Uint8Array) => Buffer.from(bytes);
  return long ? (whole: object) => narrowed(BigInt(String(whole))) : (value: unknown) => value;
}
