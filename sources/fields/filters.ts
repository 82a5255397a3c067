import type { Comparison, Filter } from "../../schemas/data/filter.js";
import { canonicalId } from "../../schemas/data/ids.js";
import { momentIn, parseMoment } from "../../schemas/data/moment.js";
import type { TimeZone } from "../../schemas/data/time-zone.js";
import { textOf } from "./field-text.js";
import { misfit, type Path } from "./paths.js";

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
/** Digits that are more likely an id than an amount: 007 is not 7, and a double would round a long one. */
const ID_OF_DIGITS = /^0\d|\d{16}/;
const WHOLE = /^-?\d+$/;
const EXACT_DIGITS = 15;

const HOLDS: Record<Comparison, (order: number) => boolean> = {
  "=": (order) => order === 0,
  "!=": (order) => order !== 0,
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};

/** Whether a field's value passes. Numbers are compared as numbers, times as times, and the rest as text. */
export function testOf(
  { comparison, value: given }: Filter,
  path: Path,
  zone: TimeZone,
): (value: unknown) => boolean {
  const holds = HOLDS[comparison];
  const isEquality = comparison === "=" || comparison === "!=";
  const wanted = canonicalId(given);
  const isAmount = (text: string): boolean => NUMBER.test(text) && !(isEquality && ID_OF_DIGITS.test(text));
  const amount = isAmount(wanted) ? Number(wanted) : null;
  const instant = instantIn(wanted, zone);

  return (value) => {
    if (typeof value === "number" && amount !== null && Math.abs(value) < 1e15) return holds(value - amount);
    if (value instanceof Date && instant !== null) return holds(zone.instantOf(value) - instant);
    if (typeof value === "boolean") return holds(String(value) === wanted.toLowerCase() ? 0 : Number.NaN);
    const text = textOf(value, path);
    if (text === "" || text === wanted) return holds(text === wanted ? 0 : Number.NaN);
    if (amount !== null && isAmount(text))
      return holds(
        Math.max(text.length, wanted.length) > EXACT_DIGITS && WHOLE.test(text) && WHOLE.test(wanted)
          ? Number(BigInt(text) - BigInt(wanted))
          : Number(text) - amount,
      );
    if (isEquality) return holds(Number.NaN);
    const time = instant === null ? null : instantIn(text, zone);
    if (time !== null) return holds(time - (instant as number));
    // To order text against a number or a date would keep rows by chance.
    if (amount !== null || instant !== null) throw misfit(path, value);
    return holds(text < wanted ? -1 : 1);
  };
}

function instantIn(text: string, zone: TimeZone): number | null {
  const moment = momentIn(parseMoment(text) ?? undefined, zone.name);
  return typeof moment === "object" && "at" in moment ? moment.at : null;
}
