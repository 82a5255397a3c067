import { BasketflowError } from "../../schemas/errors.js";
import { flagOf } from "../../schemas/options/option.js";
import { BASKET_NAME, columnKey, ITEM_NAME, LABEL_NAME, TIME_NAME } from "../detect/column-names.js";
import { dayField, type Sampled } from "../detect/day-field.js";
import { RowFault } from "../files/limits.js";
import { type Fields, pathsOf } from "./choose-fields.js";
import { forShell } from "./for-shell.js";
import { depthOf, escaped, isRecord, type Path, parsePath, sharedDepth, valuesAt } from "./paths.js";
import type { Roots } from "./row-picker.js";

const MOST_LISTED = 40;
/** A map with ids for keys has no end of paths. */
const MOST_PATHS = 500;
const DEEPEST = 12;

/** Each path to a plain value in the sample, with an example of that, in order of appearance. */
export function survey(sample: readonly Roots[]): Map<string, unknown> {
  const found = new Map<string, unknown>();
  function visit(value: unknown, path: string, depth: number): void {
    if (found.size === MOST_PATHS || depth === DEEPEST || value === undefined) return;
    if (Array.isArray(value)) for (const entry of value.slice(0, 20)) visit(entry, `${path}[]`, depth + 1);
    else if (!isRecord(value)) found.set(path, found.get(path) ?? value);
    else {
      for (const [name, field] of Object.entries(value))
        visit(field, path === "" ? escaped(name) : `${path}.${escaped(name)}`, depth + 1);
    }
  }
  for (const { value } of sample) visit(value, "", 0);
  // On Kafka, these two names need a backslash to stand for a field.
  const onKafka = sample.some((roots) => "@timestamp" in roots);
  const paths = new Map(
    Array.from(found, ([path, example]) => [
      onKafka ? path.replace(/^@(?=(?:key|timestamp)\b)/, "\\@") : path,
      example,
    ]),
  );
  found.clear();
  for (const roots of sample)
    for (const root of ["@key", "@timestamp"] as const) visit(roots[root] ?? undefined, root, 0);
  return new Map([...paths, ...found].filter(([path]) => path !== ""));
}

export function listPaths(sample: readonly Roots[]): string {
  const paths = [...survey(sample).keys()];
  return paths.slice(0, MOST_LISTED).join(", ") + (paths.length > MOST_LISTED ? " and more" : "");
}

/** Refuses a path that leads to no plain value anywhere in a sample of `what`. An empty sample shows nothing. */
export function checkPaths(fields: Fields, sample: readonly Roots[], what: string): void {
  if (sample.length === 0) return;
  for (const [flag, path] of pathsOf(fields)) {
    const mayBeList = path === fields.item;
    if (sample.some((roots) => leadsToValue(roots, path, mayBeList))) continue;
    throw new BasketflowError(
      "BAD_OPTION",
      `${flag} ${path.text} matches no value in a sample of ${what}; the paths there are ${listPaths(sample)}`,
    );
  }
}

/** `dayField` among the paths of a file's records that have one value for each basket. */
export function dayPath({ baskets, times, item, label }: Fields, sample: readonly Roots[]): Fields["day"] {
  if (baskets.length === 0) return null;
  const sampled = (place: Path): Sampled<Path> => ({
    place,
    name: place.text,
    examples: sample.flatMap((roots) => valuesIn(roots, place)).filter((value) => (value ?? "") !== ""),
  });
  const deepest = Math.max(...baskets.map(depthOf));
  const taken = [...baskets, item, label].map((path) => path?.text);
  const others = [...survey(sample).keys()]
    .flatMap((text) => (taken.includes(text) ? [] : (pathOrNull(text) ?? [])))
    .filter((path) => depthOf(path) <= Math.min(deepest, sharedDepth(path, item)));
  return dayField(baskets.map(sampled), times.map(sampled), others.map(sampled));
}

/** A field with no name has no path. */
function pathOrNull(text: string): Path | null {
  try {
    return parsePath(text, "", false);
  } catch {
    return null;
  }
}

/** None in a record that does not fit the path. */
function valuesIn(roots: Roots, path: Path): unknown[] {
  try {
    return valuesAt(roots[path.root], path, 0);
  } catch (error) {
    if (error instanceof RowFault) return [];
    throw error;
  }
}

function leadsToValue(roots: Roots, path: Path, mayBeList: boolean): boolean {
  // An optional field may be null in all of a sample, but a record with no key has none.
  const least = path.root === "value" ? [undefined] : [undefined, null];
  const isPlain = (value: unknown): boolean =>
    !least.includes(value as null) && !isRecord(value) && !Array.isArray(value);
  return valuesIn(roots, path).some((value) =>
    mayBeList && Array.isArray(value) ? value.some(isPlain) : isPlain(value),
  );
}

type Fitting = Partial<
  Record<"basketColumn" | "itemColumn" | "textColumn" | "labelColumn" | "timeColumn" | "sessionGap", string>
>;

/** The flags that the names in a sample point to, ready for a shell. Empty if they point to none. */
export function fittingFlags(sample: readonly Roots[], isTimed: boolean = true): string {
  const { timeColumn, sessionGap, ...others } = fittingFields(sample, isTimed);
  return Object.entries({ ...others, timeColumn: isTimed ? timeColumn : undefined, sessionGap })
    .flatMap(([name, value]) => (value === undefined ? [] : `${flagOf(name)} ${forShell(value)}`))
    .join(" ");
}

/** Only where time matters may a user's events be taken for sessions. */
export function fittingFields(sample: readonly Roots[], isTimed: boolean): Fitting {
  const examples = survey(sample);
  const paths = [...examples.keys()].filter(
    (path) => !/^(?:@|before\.|source\.|transaction\.|schema\.)/.test(path),
  );
  const named = (pattern: RegExp, among: readonly string[] = paths, steps: number = 1): string | undefined =>
    among.find((path) =>
      pattern.test(columnKey(path.replaceAll("[]", "").split(".").slice(-steps).join(""))),
    );
  const listed = paths.filter((path) => path.includes("[]"));
  const single = paths.filter((path) => !path.includes("[]"));
  const text = named(/^text$/);
  const item =
    named(ITEM_NAME, listed) ??
    named(ITEM_NAME) ??
    named(ITEM_NAME, paths, 2) ??
    named(/^(?:id|items|products)$/, listed) ??
    named(/^(?:page|url|path)$/) ??
    (text === undefined ? listed.find((path) => typeof examples.get(path) === "string") : undefined);
  if (item === undefined && text === undefined) return {};
  const beside = paths.filter(
    (path) => path !== item && path.replace(/[^.]*$/, "") === item?.replace(/[^.]*$/, ""),
  );
  const isRowAnItem = item !== undefined && !item.includes("[]");
  const order = named(BASKET_NAME, single) ?? named(BASKET_NAME, single, 2);
  const user =
    order === undefined && isTimed ? named(/^(?:user|customer|visitor|client)(?:id)?$/, single) : undefined;
  return {
    basketColumn: isRowAnItem ? (order ?? user) : undefined,
    [item === undefined ? "textColumn" : "itemColumn"]: item ?? text,
    labelColumn:
      named(LABEL_NAME, beside) ??
      (item?.includes("[].") ? named(/^(?:name|title|description)$/, beside) : undefined),
    timeColumn:
      single.find((path) => examples.get(path) instanceof Date) ??
      named(TIME_NAME, single) ??
      single.find((path) => /^\d{4}-\d\d-\d\d[T ]\d\d:/.test(String(examples.get(path)))),
    sessionGap: isRowAnItem && user !== undefined ? "30m" : undefined,
  };
}
