import { isUtf8 } from "node:buffer";
import type { DecodedArray, SchemaTree } from "hyparquet";
import { convert, DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { decimalText } from "../../schemas/data/decimal.js";
import { WallTime } from "../../schemas/data/time-zone.js";

// hyparquet's own values would make one id of several: it rounds decimals and times, and decodes any bytes as text.

export type Decoder = Parameters<typeof convert>[1];
type Parsers = typeof DEFAULT_PARSERS;

/** Bytes that are no text are given in hex. */
export function textOfBytes(stored: Uint8Array, start: number = 0, end: number = stored.length): string {
  const bytes = Buffer.isBuffer(stored)
    ? stored
    : Buffer.from(stored.buffer, stored.byteOffset, stored.length);
  let all = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte < 32 && byte !== 9 && byte !== 10 && byte !== 13) return bytes.toString("hex", start, end);
    all |= byte;
  }
  return bytes.toString(all < 128 || isUtf8(bytes.subarray(start, end)) ? "utf8" : "hex", start, end);
}

function parsersOf(Time: typeof WallTime): Parsers {
  const inParts =
    (perMillisecond: bigint) =>
    (parts: bigint): Date => {
      const rest = ((parts % perMillisecond) + perMillisecond) % perMillisecond;
      const time = new Time(Number((parts - rest) / perMillisecond));
      return rest === 0n
        ? time
        : Object.assign(time, { finerDigits: String(perMillisecond + rest).slice(1) });
    };
  return {
    ...DEFAULT_PARSERS,
    stringFromBytes: (bytes) => bytes && textOfBytes(bytes),
    dateFromDays: (days) => new WallTime(DEFAULT_PARSERS.dateFromDays(days).getTime()),
    timestampFromMilliseconds: (milliseconds) => new Time(Number(milliseconds)),
    timestampFromMicroseconds: inParts(1000n),
    timestampFromNanoseconds: inParts(1_000_000n),
  };
}

const [OF_INSTANTS, OF_WALL_TIMES] = [parsersOf(Date), parsersOf(WallTime)];

/** A column may say that its timestamps have no zone. */
export function parsersFor(column: SchemaTree): Parsers {
  const hasNoZone = ({ element: { logical_type: type }, children }: SchemaTree): boolean =>
    (type?.type === "TIMESTAMP" && !type.isAdjustedToUTC) || children.some(hasNoZone);
  return hasNoZone(column) ? OF_WALL_TIMES : OF_INSTANTS;
}

/** The values of a flat column. A decimal is its digits, and NaN is null, as pandas means it. */
export function exactValues(stored: DecodedArray, decoder: Decoder): DecodedArray {
  const { type, converted_type: converted, logical_type: logical, scale = 0 } = decoder.element;
  if (converted === "DECIMAL" || logical?.type === "DECIMAL")
    return Array.from(stored as ArrayLike<Uint8Array | bigint | number>, (unscaled) =>
      decimalText(unscaled instanceof Uint8Array ? unscaled : BigInt(unscaled), scale).replace(
        /\.0*$|(\.\d*[1-9])0+$/,
        "$1",
      ),
    );
  const unit = logical?.type === "TIME" ? logical.unit : /^TIME_(.*)/.exec(converted ?? "")?.[1];
  if (unit !== undefined)
    return Array.from(stored as ArrayLike<bigint | number>, (parts) => timeOfDay(Number(parts), unit));
  const values = convert(stored, decoder);
  if (type !== "FLOAT" && type !== "DOUBLE") return values;
  return Array.from(values as number[], (value) =>
    Number.isNaN(value) ? null : type === "FLOAT" ? asWritten(value) : value,
  );
}

function timeOfDay(parts: number, unit: string): string {
  const digits = unit === "MILLIS" ? 3 : unit === "MICROS" ? 6 : 9;
  const clock = new Date(1000 * Math.floor(parts / 10 ** digits)).toISOString().slice(11, 19);
  return `${clock}.${String(parts % 10 ** digits).padStart(digits, "0")}`.replace(/\.?0*$/, "");
}

/** The shortest number that gives this float of 32 bits: 1.1, and not 1.100000023841858. */
function asWritten(float: number): number {
  for (let digits = 1; digits <= 9 && !Number.isInteger(float); digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return float;
}
