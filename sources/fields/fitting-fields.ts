import { flagOf } from "../../schemas/options/option.js";
import { BASKET_NAME, columnKey, ITEM_NAME, LABEL_NAME, TIME_NAME } from "../detect/column-names.js";
import { forShell } from "./for-shell.js";
import type { Roots } from "./row-picker.js";
import { joiningMarkAt, pathOrNull } from "./sample-doubts.js";
import { survey, valuesIn } from "./survey.js";

const MOST_ENTRIES = 200;

type Fitting = Partial<
  Record<
    | "basketColumn"
    | "itemColumn"
    | "itemSeparator"
    | "textColumn"
    | "labelColumn"
    | "timeColumn"
    | "sessionGap",
    string
  >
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
  const isText = (path: string): boolean => typeof examples.get(path) === "string";
  const text = named(/^text$/);
  const item =
    named(ITEM_NAME, listed) ??
    named(ITEM_NAME) ??
    named(ITEM_NAME, paths, 2) ??
    named(/^(?:id|items|products)$/, listed) ??
    named(/^(?:page|url|path)$/) ??
    (text === undefined
      ? (listed.find(isText) ?? named(/^(?:items|products)$/, single.filter(isText)))
      : undefined);
  if (item === undefined && text === undefined) return {};
  const beside = paths.filter(
    (path) => path !== item && path.replace(/[^.]*$/, "") === item?.replace(/[^.]*$/, ""),
  );
  const isRowAnItem = item !== undefined && !item.includes("[]");
  const order = named(BASKET_NAME, single) ?? named(BASKET_NAME, single, 2);
  const user =
    order === undefined && isTimed ? named(/^(?:user|customer|visitor|client)(?:id)?$/, single) : undefined;
  const [itemPath, orderPath] = [item, order ?? user].map(pathOrNull);
  const itemSeparator = itemPath ? joiningMarkAt(itemPath, orderPath ? [orderPath] : [], sample) : undefined;
  return {
    basketColumn: isRowAnItem ? (order ?? user) : undefined,
    [item === undefined ? "textColumn" : "itemColumn"]: item ?? text,
    itemSeparator,
    labelColumn:
      itemSeparator !== undefined
        ? undefined
        : (named(LABEL_NAME, beside) ??
          (item?.includes("[].") ? named(/^(?:name|title|description)$/, beside) : undefined)),
    timeColumn:
      single.find((path) => examples.get(path) instanceof Date) ??
      named(TIME_NAME, single) ??
      single.find((path) => /^\d{4}-\d\d-\d\d[T ]\d\d:/.test(String(examples.get(path)))),
    sessionGap: isRowAnItem && user !== undefined ? "30m" : undefined,
  };
}

/** For one record that holds all the baskets in a list: the flags that read those, or null. */
export function flagsWithin(record: Roots): string | null {
  const lists = new Set([...survey([record]).keys()].flatMap((path) => /^.*?\[\]\./.exec(path) ?? []));
  for (const list of lists) {
    const path = pathOrNull(list.slice(0, -1));
    const entries = (path === null ? [] : valuesIn(record, path).slice(0, MOST_ENTRIES)).map((value) => ({
      value,
    }));
    const { itemColumn: item, basketColumn } = fittingFields(entries, false);
    const isId = (one: string): boolean => columnKey(one) === "id" || BASKET_NAME.test(columnKey(one));
    const basket =
      basketColumn ?? (item?.includes("[]") ? [...survey(entries).keys()].find(isId) : undefined);
    if (item !== undefined && basket !== undefined)
      return `--basket-column ${forShell(list + basket)} --item-column ${forShell(list + item)}`;
  }
  return null;
}
