import { BasketflowError } from "../../schemas/errors.js";
import type { OpenReader, Reader, Workbench } from "../batches/reader.js";
import { findHeader, type Sniffed } from "../detect/header.js";

/** Letterboxd's `actors.csv` is a table of films and names. */
export async function letterboxdReader(
  inputs: readonly Sniffed[],
  bench: Workbench,
  tableReader: OpenReader,
): Promise<Reader> {
  const { basketColumn = "id", itemColumn = "name", separator } = bench.options;
  const usual = String(basketColumn) === "id" && itemColumn === "name";
  if (
    usual &&
    inputs.length > 0 &&
    !findHeader(inputs[0].head, separator, (keys) => keys.includes("id") && keys.includes("name"))
  ) {
    const cure = "add it, or pass --format table with --basket-column and --item-column";
    throw new BasketflowError(
      "BAD_INPUT",
      `${inputs[0].file.name} lacks Letterboxd's header id,name,role; ${cure}`,
    );
  }
  const options = { ...bench.options, basketColumn, itemColumn };
  return { ...(await tableReader(inputs, { ...bench, options })), format: "letterboxd" };
}
