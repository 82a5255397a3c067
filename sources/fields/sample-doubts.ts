import { BASKET_NAME, columnKey } from "../detect/column-names.js";
import { holdsLists, joiningMark } from "../detect/column-shapes.js";
import { dayField, type Sampled } from "../detect/day-field.js";
import { quoted } from "../files/reading.js";
import type { Fields } from "./choose-fields.js";
import { forShell } from "./for-shell.js";
import { depthOf, type Path, parsePath, sharedDepth } from "./paths.js";
import type { Roots } from "./row-picker.js";
import { survey, valuesIn } from "./survey.js";

// What a sample of a file's records says against the fields that were chosen.

type Sample = readonly Roots[];

export function doubtsAbout({ item, itemSeparator, words, baskets }: Fields, sample: Sample): string[] {
  const mark = (itemSeparator ?? words) === null ? joiningMarkAt(item, baskets, sample) : undefined;
  return [
    ...(mark === undefined
      ? []
      : [
          `each record is a basket whose one item holds ${quoted(mark)}; if that joins several, pass --item-separator ${forShell(mark)}`,
        ]),
    ...(baskets.length === 0 && words === null ? repeatedIds(sample) : []),
  ];
}

/** Where each record is taken for a basket. */
export function repeatedIds(sample: Sample): string[] {
  const path = pathsIn(sample).find((one) => depthOf(one) === 0 && BASKET_NAME.test(columnKey(one.text)));
  return path !== undefined && repeats([path], sample)
    ? [
        `${quoted(path.text)} repeats, and each record was its own basket; to join them, pass --basket-column ${forShell(path.text)}`,
      ]
    : [];
}

/** What seems to join several items in a text, where each record is a basket. */
export function joiningMarkAt(item: Path, baskets: readonly Path[], sample: Sample): string | undefined {
  if (depthOf(item) > 0 || (baskets.length > 0 && repeats(baskets, sample))) return undefined;
  const column = {
    name: item.text,
    cells: plainValues(item, sample).filter((value) => typeof value === "string"),
  };
  return holdsLists(column) ? undefined : joiningMark(column);
}

/** `dayField` among the paths that have one value for each basket. */
export function dayPath({ baskets, times, item, label }: Fields, sample: Sample): Fields["day"] {
  if (baskets.length === 0) return null;
  const sampled = (paths: readonly Path[]): Sampled<Path>[] =>
    paths.map((place) => ({ place, name: place.text, examples: plainValues(place, sample) }));
  const deepest = Math.max(...baskets.map(depthOf));
  const taken = [...baskets, item, label].map((path) => path?.text);
  const others = pathsIn(sample).filter(
    (path) => !taken.includes(path.text) && depthOf(path) <= Math.min(deepest, sharedDepth(path, item)),
  );
  return dayField({
    baskets: sampled(baskets),
    times: sampled(times),
    items: sampled([item]),
    others: sampled(others),
  });
}

/** A field with no name has no path. */
export function pathOrNull(text: string | undefined): Path | null {
  try {
    return text === undefined ? null : parsePath(text, "", false);
  } catch {
    return null;
  }
}

function pathsIn(sample: Sample): Path[] {
  return [...survey(sample).keys()].flatMap((text) => pathOrNull(text) ?? []);
}

/** With null in place of a record or a list. */
function plainValues(path: Path, sample: Sample): unknown[] {
  const isPlain = (value: unknown): boolean => typeof value !== "object" || value instanceof Date;
  return sample
    .flatMap((roots) => valuesIn(roots, path))
    .map((value) => (isPlain(value) ? (value ?? null) : null));
}

function repeats(paths: readonly Path[], sample: Sample): boolean {
  const ids = sample
    .map((roots) => paths.flatMap((path) => plainValues(path, [roots])))
    .filter((parts) => !parts.includes(null));
  return (
    new Set(
      ids.map((parts) => parts.map((part) => (part instanceof Date ? part.getTime() : part)).join("\0")),
    ).size < ids.length
  );
}
