import { BasketflowError } from "../../schemas/errors.js";
import { RowFault } from "../files/limits.js";
import { type Fields, pathsOf } from "./choose-fields.js";
import { escaped, isRecord, type Path, valuesAt } from "./paths.js";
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

/** None in a record that does not fit the path. */
export function valuesIn(roots: Roots, path: Path): unknown[] {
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
