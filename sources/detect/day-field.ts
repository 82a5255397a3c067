import { dayOf, NO_DAY } from "../times/days.js";
import { columnKey, TIME_NAME } from "./column-names.js";

/** A column, or a path in a record, with some of its values. */
export interface Sampled<Place> {
  readonly place: Place;
  /** As a flag names it. */
  readonly name: string;
  readonly examples: readonly unknown[];
}

/** The field that shows whether a basket's id comes back on other days. */
export interface DayField<Place> extends Sampled<Place> {
  readonly baskets: readonly string[];
}

/** Unlike the date of a birth or of a delivery. */
const OWN_TIME_NAME =
  /^(?:order|event|invoice|transaction|purchase|sale|created)?(?:date|datetime|time|timestamp|at)$/;
const DATE =
  /^\s*(?:(?:19|20)\d\d([-/.])\d\d?\1\d\d?|\d\d?([-/. ])(?:\d\d?|[a-z]{3,9})\2(?:19|20)?\d\d)(?:$|[ T])/i;

/** Null where there is none, or where the baskets' ids hold their days. */
export function dayField<Place>(
  baskets: readonly Sampled<Place>[],
  times: readonly Sampled<Place>[],
  others: readonly Sampled<Place>[],
): DayField<Place> | null {
  if (baskets.length === 0 || likeliest(baskets) !== undefined) return null;
  const found = times.find(showsDays) ?? likeliest(others);
  return found === undefined ? null : { ...found, baskets: baskets.map(({ name }) => name) };
}

function likeliest<Place>(fields: readonly Sampled<Place>[]): Sampled<Place> | undefined {
  const dated = fields.filter(showsDays);
  const named = (pattern: RegExp): Sampled<Place> | undefined =>
    dated.find(({ name }) => pattern.test(columnKey(name.replace(/.*(?<!\\)\./, ""))));
  const isDate = (example: unknown): boolean => example instanceof Date || DATE.test(String(example));
  const isOfDates = ({ examples }: Sampled<Place>): boolean =>
    2 * examples.filter(isDate).length > examples.length;
  return named(OWN_TIME_NAME) ?? named(TIME_NAME) ?? dated.find(isOfDates);
}

function showsDays({ examples }: Sampled<unknown>): boolean {
  return examples.some((example) => dayOf(example) !== NO_DAY);
}
