import { BasketflowError } from "../../schemas/errors.js";
import { listOf } from "../../schemas/options/fields.js";
import type { Workbench } from "../batches/reader.js";
import { BASKET_NAME, ITEM_NAME, LABEL_NAME } from "../detect/column-names.js";
import {
  bodyOf,
  columnsOf,
  holdsLists,
  holdsTuples,
  holdsVectors,
  joiningMark,
  listFlags,
  recordIn,
} from "../detect/column-shapes.js";
import { type DayField, dayField, type Sampled } from "../detect/day-field.js";
import { columnsLike, listColumns, nameForFlag } from "../detect/header.js";
import { forShell } from "../fields/for-shell.js";
import { separatorNamed } from "../files/csv-dialect.js";
import { quoted } from "../files/reading.js";
import { type HeadedFile, timeColumnOf } from "./headed-files.js";
import { pathInTable } from "./table-paths.js";

/** Each role's column from 0, or -1 where there is none. */
export type TableColumns = Readonly<Record<"baskets" | "items" | "labels" | "times", number>>;

/** With the column of `dayColumn`. */
export type LineColumns = TableColumns & { readonly days: number };

export interface TableShape {
  readonly columns: TableColumns;
  /** Whether a cell of items spells a list of them. */
  readonly hasLists: boolean;
  /** Whether those are R's. */
  readonly hasVectors: boolean;
}

/** The columns that the flags name, and for the rest the ones whose names leave no doubt. */
export function tableShape(headed: HeadedFile, bench: Workbench): TableShape {
  const { file, head, header } = headed;
  const { basketColumn, itemColumn, itemSeparator, labelColumn } = bench.options;
  const sample = columnsOf(head, header);
  const named = (name: string | undefined, flag: string): number =>
    name === undefined ? -1 : (pathInTable(headed, name, flag).legs[0][0] as number);
  let baskets = named(listOf(basketColumn)[0], "--basket-column");
  let items = named(itemColumn, "--item-column");
  let labels = named(labelColumn, "--label-column");
  const free = (pattern: RegExp): number[] =>
    columnsLike(header, pattern).filter((column) => ![baskets, items, labels].includes(column));
  const only = (columns: readonly number[]): number => (columns.length === 1 ? columns[0] : -1);

  const holdsSeveral = (at: number): boolean =>
    itemSeparator === undefined
      ? holdsLists(sample[at])
      : sample[at].cells.some((cell) => cell.includes(separatorNamed(itemSeparator)));

  if (baskets < 0) baskets = only(free(BASKET_NAME).filter((at) => !holdsSeveral(at)));
  if (items < 0) {
    items = only(free(ITEM_NAME).length > 0 ? free(ITEM_NAME) : free(LABEL_NAME));
    if (items >= 0 && labels < 0) labels = only(free(LABEL_NAME));
  }
  if (items < 0) items = only(sample.flatMap((_, at) => (at !== baskets && holdsSeveral(at) ? at : [])));
  const hasLists = items >= 0 && itemSeparator === undefined && holdsSeveral(items);
  const isPath = itemColumn !== undefined && pathInTable(headed, itemColumn, "--item-column").legs.length > 1;
  // Then a row may be a basket by itself.
  const isSeveral = hasLists || isPath || itemSeparator !== undefined;
  if (isSeveral && labelColumn === undefined) labels = -1;
  if (header.names.length === 2 && !isSeveral) {
    if (baskets < 0) baskets = items === 0 ? 1 : 0;
    if (items < 0) items = 1 - baskets;
  }
  const needsBaskets = baskets < 0 && !isSeveral;
  const advice = items >= 0 && !isSeveral ? listFlags(sample[items]) : null;
  if (hasLists && !isPath && (recordIn(sample[items]) !== undefined || holdsTuples(sample[items])))
    throw new BasketflowError(
      "AMBIGUOUS_INPUT",
      `${file.name} has lists of records in its cells; pass ${listFlags(sample[items])}, or name another of their fields`,
    );
  if (advice !== null) {
    const ids = sample[baskets]?.cells ?? [];
    const doubt = `each row of ${file.name} is a basket whose one item holds ${quoted(joiningMark(sample[items]) ?? "")}; if that joins several, pass ${advice}`;
    if (new Set(ids).size === ids.length) {
      if (itemColumn === undefined || needsBaskets)
        throw new BasketflowError(
          "AMBIGUOUS_INPUT",
          needsBaskets ? doubt : `${doubt}, and otherwise --item-column ${forShell(sample[items].name)}`,
        );
      bench.reading.warnings.add(doubt);
    }
  }
  if (needsBaskets || items < 0) {
    const flags = [
      ...(needsBaskets ? ["--basket-column"] : []),
      ...(items < 0 ? ["--item-column"] : []),
    ].join(" and ");
    const cause = `the columns of ${file.name} do not show which to use`;
    throw new BasketflowError(
      "AMBIGUOUS_INPUT",
      `${cause}; pass ${flags}, choosing from ${listColumns(header.names)}`,
    );
  }
  if (baskets === items) {
    throw new BasketflowError(
      "BAD_OPTION",
      "--basket-column and --item-column are the same column; name two different ones",
    );
  }
  return {
    columns: { baskets, items, labels, times: timeColumnOf(file, header, bench) },
    hasLists: hasLists || isPath,
    hasVectors: hasLists && holdsVectors(sample[items]),
  };
}

export function dayColumn(
  { head, header }: HeadedFile,
  { baskets, times, items, labels }: Readonly<Record<keyof TableColumns, readonly number[]>>,
): DayField<number> | null {
  const rows = bodyOf(head, header);
  const all = header.names.map((_, place) => ({
    place,
    name: nameForFlag(header, place),
    examples: rows.map((cells) => cells[place] ?? ""),
  }));
  const among = (places: readonly number[]): Sampled<number>[] => places.flatMap((place) => all[place] ?? []);
  const others = all.filter(({ place }) => ![...baskets, ...items, ...labels].includes(place));
  return dayField({ baskets: among(baskets), times: among(times), items: among(items), others });
}
