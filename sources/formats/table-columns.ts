import { BasketflowError } from "../../schemas/errors.js";
import { listOf } from "../../schemas/options/fields.js";
import type { Workbench } from "../batches/reader.js";
import { BASKET_NAME, ITEM_NAME, LABEL_NAME } from "../detect/column-names.js";
import { columnNamed, columnsLike, listColumns } from "../detect/header.js";
import { type HeadedFile, timeColumnOf } from "./headed-files.js";

/** Each role's column from 0, or -1 where there is none. */
export type TableColumns = Readonly<Record<"baskets" | "items" | "labels" | "times", number>>;

/** The columns that the flags name, and for the rest the ones whose names leave no doubt. */
export function tableColumns({ file, header }: HeadedFile, bench: Workbench): TableColumns {
  const { basketColumn, itemColumn, labelColumn } = bench.options;
  const named = (name: string | undefined, flag: string): number =>
    name === undefined ? -1 : columnNamed(file, header, name, flag);
  let baskets = named(listOf(basketColumn)[0], "--basket-column");
  let items = named(itemColumn, "--item-column");
  let labels = named(labelColumn, "--label-column");
  const free = (pattern: RegExp): number[] =>
    columnsLike(header, pattern).filter((column) => ![baskets, items, labels].includes(column));
  const only = (columns: readonly number[]): number => (columns.length === 1 ? columns[0] : -1);

  if (baskets < 0) baskets = only(free(BASKET_NAME));
  if (items < 0) {
    items = only(free(ITEM_NAME).length > 0 ? free(ITEM_NAME) : free(LABEL_NAME));
    if (items >= 0 && labels < 0) labels = only(free(LABEL_NAME));
  }
  if (header.names.length === 2) {
    if (baskets < 0) baskets = items === 0 ? 1 : 0;
    if (items < 0) items = 1 - baskets;
  }
  if (baskets < 0 || items < 0) {
    const flags = [...(baskets < 0 ? ["--basket-column"] : []), ...(items < 0 ? ["--item-column"] : [])].join(
      " and ",
    );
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
  return { baskets, items, labels, times: timeColumnOf(file, header, bench) };
}
