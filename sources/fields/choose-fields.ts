import { type Filter, parseFilter } from "../../schemas/data/filter.js";
import { TimeZone } from "../../schemas/data/time-zone.js";
import { BasketflowError } from "../../schemas/errors.js";
import { type FieldOptions, listOf } from "../../schemas/options/fields.js";
import type { DayField } from "../detect/day-field.js";
import { separatorNamed } from "../files/csv-dialect.js";
import { ALL_LANGUAGES, chosenLanguage, stopWordsOf } from "../words/language.js";
import { depthOf, type Path, sharedDepth } from "./paths.js";

/** Which of a record's fields play which part. */
export interface Fields {
  /** Together they name the basket. With none, the record is one. */
  readonly baskets: readonly Path[];
  readonly item: Path;
  /** What joins several items in one value. */
  readonly itemSeparator: string | null;
  readonly label: Path | null;
  readonly times: readonly Path[];
  /** It is only watched, so no value of it is a fault. */
  readonly day: DayField<Path> | null;
  /** Of the times that a filter compares. */
  readonly zone: TimeZone;
  readonly filters: readonly (Filter & { readonly path: Path })[];
  readonly without: ReadonlySet<string>;
  /** The labels of --labels, by id, which outrank the records' own. */
  readonly names: ReadonlyMap<string, string> | null;
  /** For a job from before a no-break space was a plain one. */
  readonly keepsSpaces: boolean;
  /** Set where `item` is a text, whose words are the items. */
  readonly words: { readonly language: string; readonly stopWords: ReadonlySet<string> | null } | null;
}

export interface FieldChoice extends FieldOptions, Partial<Pick<Fields, "names" | "keepsSpaces">> {
  readonly timeZone?: string;
}

/** `pathOf` finds a field by what the user called it. */
export async function chooseFields(
  options: FieldChoice,
  pathOf: (name: string, flag: string) => Path,
): Promise<Fields> {
  const { itemColumn, textColumn, labelColumn } = options;
  if (textColumn !== undefined && (itemColumn ?? labelColumn) !== undefined)
    refuse("--text-column takes the items from a text, so it cannot go with --item-column or --label-column");
  if (textColumn === undefined && options.language !== undefined) refuse("--language needs --text-column");
  if (options.itemSeparator !== undefined && (textColumn ?? labelColumn) !== undefined)
    refuse("--item-separator cannot go with --text-column or --label-column");
  const item =
    textColumn === undefined
      ? pathOf(itemColumn ?? "items", "--item-column")
      : pathOf(textColumn, "--text-column");

  function onTheWay(name: string, flag: string): Path {
    const path = pathOf(name, flag);
    if (sharedDepth(path, item) === depthOf(path)) return path;
    return refuse(
      `${flag} ${name} is in a list that ${item.text} is not in, so an item has no one value of it`,
    );
  }

  return {
    baskets: listOf(options.basketColumn).map((name) => onTheWay(name, "--basket-column")),
    item,
    itemSeparator: options.itemSeparator === undefined ? null : separatorNamed(options.itemSeparator),
    label: labelColumn === undefined ? null : onTheWay(labelColumn, "--label-column"),
    times: listOf(options.timeColumn).map((name) => onTheWay(name, "--time-column")),
    day: null,
    zone: TimeZone.named(options.timeZone),
    filters: listOf(options.filter).map((text) => {
      const filter = parseFilter(text) ?? refuse(`--filter ${text} is not a test such as quantity>0`);
      return { ...filter, path: pathOf(filter.field, "--filter") };
    }),
    without: new Set(listOf(options.without)),
    names: options.names ?? null,
    keepsSpaces: options.keepsSpaces ?? false,
    words: textColumn === undefined ? null : await wordsIn(chosenLanguage(options.language)),
  };
}

/** Each path, with the flag that gave it. */
export function pathsOf({
  baskets,
  item,
  label,
  times,
  filters,
  words,
}: Fields): [flag: string, path: Path][] {
  const named = (flag: string, paths: readonly Path[]): [string, Path][] => paths.map((path) => [flag, path]);
  return [
    ...named(words === null ? "--item-column" : "--text-column", [item]),
    ...named("--basket-column", baskets),
    ...named("--label-column", label === null ? [] : [label]),
    ...named("--time-column", times),
    ...named(
      "--filter",
      filters.map(({ path }) => path),
    ),
  ];
}

async function wordsIn(language: string): Promise<Fields["words"]> {
  return { language, stopWords: language === ALL_LANGUAGES ? new Set() : await stopWordsOf(language) };
}

function refuse(message: string): never {
  throw new BasketflowError("BAD_OPTION", message);
}
