import * as z from "zod/mini";
import { type Fraction, parseFraction } from "../data/fraction.js";
import { MEASURES, type Measure, type MeasureBound } from "../data/mining.js";
import { parseSpan, parseWindow, type Span, type WindowSpec } from "../data/window.js";

/** Reads one option, as a program gives it or as the text of a flag. Its error says what was expected. */
export type OptionValue<T> = z.ZodMiniOptional<z.ZodMiniType<T>>;

function value<T>(expected: string, read: (given: unknown) => T | null): OptionValue<T> {
  return z.optional(
    z.transform((given: unknown, context): T => {
      const result = read(given);
      if (result === null) context.issues.push({ code: "custom", message: expected, input: given });
      return result as T;
    }),
  );
}

function written<T>(expected: string, read: (text: string) => T | null): OptionValue<T> {
  return value(expected, (given) =>
    typeof given === "string" || typeof given === "number" ? read(String(given)) : null,
  );
}

function listed<T>(expected: string, read: (text: string) => T | null): OptionValue<T[]> {
  return value(expected, (given) => {
    const entries = [given].flat().map((entry) => {
      return typeof entry === "string" || typeof entry === "number" ? read(String(entry)) : null;
    });
    return entries.includes(null) ? null : (entries as T[]);
  });
}

export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): OptionValue<number> {
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  return written(`a whole number ${range}`, (text) => {
    const number = /^\d+(e\d+)?$/.test(text.trim()) ? Number(text) : Number.NaN;
    return number >= least && number <= most ? number : null;
  });
}

export function oneOf<T extends string>(choices: readonly T[]): OptionValue<T> {
  return written(`one of ${choices.join(", ")}`, (text) => choices.find((choice) => choice === text) ?? null);
}

export function share(zero: "with zero" | "above zero"): OptionValue<Fraction> {
  const least = zero === "with zero" ? 0n : 1n;
  const range = zero === "with zero" ? "from 0 to 1" : "above 0 and at most 1";
  return written(`a share ${range}, such as 0.05 or 5%`, (text) => {
    const fraction = parseFraction(text);
    return fraction && fraction.numerator >= least && fraction.numerator <= fraction.denominator
      ? fraction
      : null;
  });
}

export function positiveNumber(): OptionValue<number> {
  return written("a number above 0", (text) =>
    Number(text) > 0 && Number(text) < 1e15 ? Number(text) : null,
  );
}

export function text(): OptionValue<string> {
  return written("some text", (given) => (given === "" ? null : given));
}

export function kafkaName(): OptionValue<string> {
  return written('up to 200 letters, digits, ".", "_" and "-"', (name) =>
    /^(?!\.\.?$)[\w.-]{1,200}$/.test(name) ? name : null,
  );
}

export function flag(): OptionValue<boolean> {
  return value("true or false", (given) => (typeof given === "boolean" ? given : null));
}

export function callback(): OptionValue<unknown> {
  return value("a function", (given) => (typeof given === "function" ? given : null));
}

export function abortSignal(): OptionValue<AbortSignal> {
  return value("an AbortSignal", (given) => (given instanceof AbortSignal ? given : null));
}

/** Items as the readers spell them. A name may hold a comma, so several are given one by one. */
export function itemNames(): OptionValue<string[]> {
  return listed("an item's id or name", (name) => name.trim().normalize("NFC") || null);
}

export function commaList(): OptionValue<string[]> {
  return value("a list of names, separated by commas", (given) => {
    const entries = [given].flat();
    if (entries.some((entry) => typeof entry !== "string")) return null;
    const names = entries.join(",").split(",");
    return names.some((name) => name.trim() === "") ? null : names.map((name) => name.trim());
  });
}

export function byteSize(): OptionValue<number> {
  return written("a size from 1K to 2G, such as 64M", (size) => {
    const match = /^(\d+(?:\.\d+)?)\s*(?:([kmg])i?)?b?$/i.exec(size.trim());
    const bytes = match ? Number(match[1]) * 1024 ** " kmg".indexOf(match[2]?.toLowerCase() ?? " ") : 0;
    return bytes >= 1024 && bytes <= 2 ** 31 ? Math.floor(bytes) : null;
  });
}

export function windowSpec(): OptionValue<WindowSpec> {
  return written(
    "all, tumbling:SIZE, sliding:SIZE/STEP or cumulative:STEP, with sizes such as 10, or 30s, 15m, 6h and 28d",
    parseWindow,
  );
}

export function span(): OptionValue<Span> {
  return written("a whole number, or a duration such as 30s, 15m, 6h or 28d", parseSpan);
}

export function milliseconds(): OptionValue<number> {
  return written("a duration from 1ms to 24d, such as 500ms or 30s", (given) => {
    const parsed = parseSpan(given);
    return parsed?.isDuration && parsed.length > 0 && parsed.length < 2 ** 31 ? parsed.length : null;
  });
}

export function measureBounds(): OptionValue<MeasureBound[]> {
  return listed(`a bound such as "lift>=2", on ${MEASURES.join(", ")}`, (bound) => {
    const match = /^\s*(\w+)\s*([<>]=?)(.+)$/.exec(bound);
    const limit = match && MEASURES.includes(match[1] as Measure) ? parseFraction(match[3]) : null;
    if (match === null || limit === null) return null;
    return { measure: match[1] as Measure, comparison: match[2] as MeasureBound["comparison"], value: limit };
  });
}
