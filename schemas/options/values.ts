import { parseFilter } from "../data/filter.js";
import { type Fraction, formatFraction, parseFraction, simplestFraction } from "../data/fraction.js";
import { canonicalId } from "../data/ids.js";
import { CRITERIA, type Criterion, type MeasureBound } from "../data/mining.js";
import { type Moment, parseMoment } from "../data/moment.js";
import { TimeZone } from "../data/time-zone.js";
import {
  formatSpan,
  formatWindowSpec,
  parseSpan,
  parseWindow,
  type Span,
  type WindowSpec,
} from "../data/window.js";
import type { Value } from "./option.js";

// The kinds of value that options take. Each reads what a program gives, and the text of a flag alike.

function written<In, Out>(expected: string, read: (text: string) => Out | null): Value<In, Out> {
  return {
    expected,
    read: (given) => (typeof given === "string" || typeof given === "number" ? read(String(given)) : null),
  };
}

function listed<Out>(expected: string, read: (text: string) => Out | null): Value<readonly string[], Out[]> {
  const one = written(expected, read);
  return {
    expected,
    repeats: true,
    read(given: unknown): Out[] | null {
      const entries = [given].flat().map(one.read);
      return entries.includes(null) ? null : (entries as Out[]);
    },
  };
}

export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): Value<number, number> {
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  return written(`a whole number ${range}`, (text) => {
    const number = /^\d+(e\d+)?$/.test(text.trim()) ? Number(text) : Number.NaN;
    return number >= least && number <= most ? number : null;
  });
}

export function rowLimit(): Value<string, number> {
  return written("all or a whole number of at least 1", (text) => {
    if (text === "all") return Infinity;
    return /^0*[1-9]\d*$/.test(text) ? Number(text) : null;
  });
}

export function oneOf<T extends string>(
  choices: readonly T[],
  expected: string = `one of ${choices.join(", ")}`,
): Value<T, T> {
  return written(expected, (text) => choices.find((choice) => choice === text) ?? null);
}

export function share(zero: "with zero" | "above zero"): Value<number | string, Fraction> {
  const least = zero === "with zero" ? 0n : 1n;
  const range = zero === "with zero" ? "from 0 to 1" : "above 0 and at most 1";
  const { expected, read: parse } = written(`a share ${range}, such as 0.05 or 5%`, parseFraction);
  function read(given: unknown): Fraction | null {
    const fraction = parse(given);
    if (fraction === null || fraction.numerator < least || fraction.numerator > fraction.denominator)
      return null;
    return typeof given === "number" ? simplestFraction(given) : fraction;
  }
  return { expected, read, write: formatFraction };
}

export function positiveNumber(): Value<number, number> {
  return written("a number above 0", (text) =>
    Number(text) > 0 && Number(text) < 1e15 ? Number(text) : null,
  );
}

export function text<In extends string | number = string>(): Value<In, string> {
  return written("some text", (given) => (given === "" ? null : given));
}

export function kafkaName(): Value<string, string> {
  return written('up to 200 letters, digits, ".", "_" and "-"', (name) =>
    /^(?!\.\.?$)[\w.-]{1,200}$/.test(name) ? name : null,
  );
}

export function flag(): Value<boolean, boolean> {
  return {
    expected: "true or false",
    read: (given) => (typeof given === "boolean" ? given : null),
    write: (isSet) => isSet,
  };
}

export function callback<F = unknown>(): Value<F, F> {
  return { expected: "a function", read: (given) => (typeof given === "function" ? (given as F) : null) };
}

export function abortSignal(): Value<AbortSignal, AbortSignal> {
  return { expected: "an AbortSignal", read: (given) => (given instanceof AbortSignal ? given : null) };
}

/** For what only its use can judge, such as a path to write to. */
export function unchecked<T>(): Value<T, T> {
  return { expected: "a value", read: (given) => given as T };
}

/** Items as the readers spell them. A name may hold a comma, so several are given one by one. */
export function itemNames(): Value<readonly string[], string[]> {
  return {
    ...listed("an item's id or name", (name) => canonicalId(name) || null),
    write: (names) => [...new Set(names)].sort(),
  };
}

/** One field, or several that are taken together. */
export function fieldNames(): Value<string | readonly string[], string[]> {
  const { read, ...value } = listed("a column, or a path such as customer.id", (name) => name || null);
  const readSome = (given: unknown): string[] | null =>
    Array.isArray(given) && given.length === 0 ? null : read(given);
  return { ...value, read: readSome, write: (names) => names };
}

export function filters(): Value<string | readonly string[], string[]> {
  const expected = 'a test such as "quantity>0", with =, !=, <, <=, > or >=';
  return {
    ...listed(expected, (test) => parseFilter(test) && test),
    write: (tests) => [...new Set(tests)].sort(),
  };
}

/** Kept as text in its one spelling, since readers take the options as they are given. */
export function duration(): Value<string, string> {
  return written("a duration such as 90s, 30m or 6h", (text) => {
    const parsed = parseSpan(text);
    return parsed?.isDuration && parsed.length > 0 ? formatSpan(parsed) : null;
  });
}

export function moment(...ends: readonly ("earliest" | "latest")[]): Value<string | number | Date, Moment> {
  const { read, expected } = written(
    `${ends.join(", ")}, a time such as 2024-01-31T18:30Z or in epoch milliseconds, or a duration such as 7d for that long ago`,
    (text) => {
      const parsed = parseMoment(text.trim());
      return typeof parsed === "string" && !ends.includes(parsed) ? null : parsed;
    },
  );
  return {
    expected,
    read: (given) => read(given instanceof Date ? given.toJSON() : given),
    write(at): string {
      if (typeof at === "string") return at;
      return "at" in at ? new Date(at.at).toISOString() : formatSpan({ length: at.ago, isDuration: true });
    },
  };
}

export function commaList<In extends string | readonly string[] = readonly string[]>(): Value<In, string[]> {
  return {
    expected: "a list of names, separated by commas",
    read(given: unknown): string[] | null {
      const entries = [given].flat();
      if (entries.some((entry) => typeof entry !== "string")) return null;
      const names = entries.join(",").split(",");
      return names.some((name) => name.trim() === "") ? null : names.map((name) => name.trim());
    },
    write: (names) => names,
  };
}

/** A sweep's list of values. It is split first and read one value at a time, so that an error names the bad one. */
export function eachOf<In, Out>({ expected, read }: Value<In, Out>): Value<string | readonly In[], Out> {
  return { expected, read, repeats: true };
}

export function byteSize(): Value<number | string, number> {
  return written("a size from 1K to 2G, such as 64M", (size) => {
    const match = /^(\d+(?:\.\d+)?)\s*(?:([kmg])i?)?b?$/i.exec(size.trim());
    const bytes = match ? Number(match[1]) * 1024 ** " kmg".indexOf(match[2]?.toLowerCase() ?? " ") : 0;
    return bytes >= 1024 && bytes <= 2 ** 31 ? Math.floor(bytes) : null;
  });
}

export function windowSpec(): Value<string, WindowSpec> {
  const expected =
    "all, tumbling:SIZE, sliding:SIZE/STEP or cumulative:STEP, with sizes such as 10, or 30s, 15m, 6h and 28d, or else both in the calendar's 1mo and 1y";
  return { ...written(expected, parseWindow), write: formatWindowSpec };
}

export function timeZone(): Value<string, string> {
  return written("a zone such as Europe/Berlin, America/New_York, UTC or +05:30", TimeZone.spelling);
}

export function span(): Value<number | string, Span> {
  const expected = "a whole number, or a duration such as 30s, 15m, 6h or 28d";
  return { ...written(expected, parseSpan), write: formatSpan };
}

export function milliseconds(longest: number = 2 ** 31 - 1): Value<string, number> {
  function read(text: string): number | null {
    const parsed = parseSpan(text);
    return parsed?.isDuration && parsed.length > 0 && parsed.length <= longest ? parsed.length : null;
  }
  const range = longest === Infinity ? "of at least 1ms" : "from 1ms to 24d";
  return {
    ...written(`a duration ${range}, such as 500ms or 30s`, read),
    write: (length) => formatSpan({ length, isDuration: true }),
  };
}

/** The same, or `never` for Infinity. */
export function orNever({ expected, read, write }: Value<string, number>): Value<string, number> {
  return {
    expected: `${expected}, or never`,
    read: (given) => (given === "never" ? Infinity : read(given)),
    write: (length) => (length === Infinity ? "never" : (write?.(length) ?? String(length))),
  };
}

export function measureBounds(): Value<readonly string[], MeasureBound[]> {
  function read(bound: string): MeasureBound | null {
    const match = /^\s*(\w+)\s*([<>]=?)(.+)$/.exec(bound);
    const limit = match && CRITERIA.includes(match[1] as Criterion) ? parseFraction(match[3]) : null;
    if (match === null || limit === null) return null;
    return {
      measure: match[1] as Criterion,
      comparison: match[2] as MeasureBound["comparison"],
      value: limit,
    };
  }
  return {
    ...listed(`a bound such as "lift>=2", on ${CRITERIA.join(", ")}`, read),
    write: (bounds) =>
      bounds.map(({ measure, comparison, value }) => measure + comparison + formatFraction(value)).sort(),
  };
}
