import { dayOf, NO_DAY } from "../times/days.js";
import { columnKey, TIME_NAME } from "./column-names.js";

/** A column, or a path in a record, with some of its values. */
export interface Sampled<Place> {
  readonly place: Place;
  /** As a flag names it. */
  readonly name: string;
  /** One for each row of a sample. */
  readonly examples: readonly unknown[];
}

/** The field that shows whether a basket's id comes back on other days. */
export interface DayField<Place> extends Sampled<Place> {
  /** The other fields that would then name a basket. */
  readonly baskets: readonly string[];
}

/** These outrank the date of a birth or of a delivery. */
const OWN_TIME_NAME =
  /^(?:order|event|invoice|transaction|purchase|sale|created)?(?:date|datetime|time|timestamp)$|^(?:ordered|purchased|created)(?:at|on)?$/;
const LINE_TIME_NAME = /ship|deliver|due|expir|before|return|release|launch|updated|modified/;
const DAY_NAME = /^(?:order|sale)?(?:day|date)(?:id|key|no|number)?$/;
const DATE =
  /^\s*(?:(?:19|20)\d\d([-/.])\d\d?\1\d\d?|\d\d?([-/. ])(?:\d\d?|[a-z]{3,9})\2(?:19|20)?\d\d)(?:$|[ T])/i;

/** Null where there is none, or where the baskets' ids hold their days. */
export function dayField<Place>({
  baskets,
  times,
  items,
  others,
}: Readonly<
  Record<"baskets" | "times" | "items" | "others", readonly Sampled<Place>[]>
>): DayField<Place> | null {
  if (baskets.length === 0 || likeliest(baskets.filter(showsDays)) !== undefined) return null;
  const isOfBasket = (field: Sampled<Place>): boolean =>
    !items.some((item) => goesWith(field, item)) &&
    !(LINE_TIME_NAME.test(keyOf(field)) && variesWithin(baskets, field));
  const found = times.find(showsDays) ?? likeliest(others.filter(showsDays).filter(isOfBasket));
  if (found === undefined) return null;
  const larger = keyOf(found).endsWith("day")
    ? others.filter((field) => /^(?:order|sale)?(?:year|month)$/.test(keyOf(field)))
    : [];
  return { ...found, baskets: [...larger, ...baskets].map(({ name }) => name) };
}

function likeliest<Place>(dated: readonly Sampled<Place>[]): Sampled<Place> | undefined {
  const named = (pattern: RegExp): Sampled<Place> | undefined =>
    dated.find((field) => pattern.test(keyOf(field)));
  const isDate = (example: unknown): boolean => example instanceof Date || DATE.test(String(example));
  const isOfDates = ({ examples }: Sampled<Place>): boolean =>
    2 * examples.filter(isDate).length > examples.filter(Boolean).length;
  return named(OWN_TIME_NAME) ?? named(TIME_NAME) ?? named(DAY_NAME) ?? dated.find(isOfDates);
}

/** A small number may be a year or an hour, unless the name says otherwise. */
function showsDays(field: Sampled<unknown>): boolean {
  const isNamed = DAY_NAME.test(keyOf(field));
  return field.examples.some(
    (example) => dayOf(example) !== NO_DAY && (isNamed || !/^\d{1,7}$/.test(String(example))),
  );
}

/** Whether each item keeps its own value, as it does the day of its launch. */
function goesWith({ examples }: Sampled<unknown>, { examples: items }: Sampled<unknown>): boolean {
  if (examples.length !== items.length) return false;
  const distinct = (of: (row: number) => string): number => new Set(items.map((_, row) => of(row))).size;
  const kinds = distinct((row) => String(items[row]));
  const changes = examples.filter((example, row) => row > 0 && String(example) !== String(examples[row - 1]));
  return (
    kinds + 1 < items.length &&
    2 * changes.length >= items.length &&
    distinct((row) => `${items[row]}\0${examples[row]}`) === kinds
  );
}

/** From one row of a basket to the next. */
function variesWithin(baskets: readonly Sampled<unknown>[], { examples }: Sampled<unknown>): boolean {
  const changes = (values: readonly unknown[], row: number): boolean =>
    String(values[row]) !== String(values[row - 1]);
  return examples.some(
    (_, row) => row > 0 && changes(examples, row) && !baskets.some((id) => changes(id.examples, row)),
  );
}

function keyOf({ name }: Sampled<unknown>): string {
  return columnKey(name.replace(/^.*(?<!\\)\./, ""));
}
