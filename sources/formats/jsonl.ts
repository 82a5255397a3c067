import { listOf } from "../../schemas/options/fields.js";
import type { Reader, Workbench } from "../batches/reader.js";
import type { Sniffed } from "../detect/header.js";
import { startsWithBasketIds } from "../detect/table-signs.js";
import { listIn } from "../fields/cell-lists.js";
import { isRecord } from "../fields/paths.js";
import { RowFault } from "../files/limits.js";
import { readLines } from "../files/read-lines.js";
import { quoted } from "../files/reading.js";
import { BasketValues } from "./basket-values.js";

/** One JSON value a line: an array of items, or an object with `items`. */
export async function jsonlReader(inputs: readonly Sniffed[], bench: Workbench): Promise<Reader> {
  const { reading } = bench;
  const values = new BasketValues(bench, false);
  const sample = sampleOf(inputs);
  const isOther = (value: unknown): boolean =>
    isRecord(value)
      ? !Object.entries(value).some(
          ([key, items]) =>
            key.toLowerCase() === "items" && typeof items !== "string" && !isRecord([items].flat()[0]),
        )
      : Array.isArray(value) && isRecord(value[0]);
  if (sample.length > 0 && sample.every(isOther))
    throw (await import("./records.js")).askForFields(inputs[0].file.name, sample);
  if (sample.some(isRecord)) {
    const { repeatedIds } = await import("../fields/sample-doubts.js");
    for (const doubt of repeatedIds(sample.map((value) => ({ value })))) reading.warnings.add(doubt);
  } else if (bench.options.format === undefined && isTable(sample))
    reading.warnings.add(
      `each list of ${inputs[0].file.name} was read as a basket; if they are the rows of a table, pass --basket-column '[0]' --item-column '[1]'`,
    );

  function onLine(block: Buffer, start: number): number {
    const end = block.indexOf(10, start);
    const line = block.toString("utf8", start, end).trim();
    if (line === "") return end;
    values.add(parseLine(line));
    reading.rows++;
    return end;
  }

  return {
    format: "jsonl",
    vocabulary: values.vocabulary,
    whole: true,
    details: (): string[] =>
      bench.times === null ? [] : [`times from ${quoted(listOf(bench.options.timeColumn)[0] ?? "time")}`],
    basketId: (ordinal: number): string | null => values.basketId(ordinal),
    async *read(): AsyncGenerator<void> {
      for (const { file } of inputs) yield* readLines(file, 0, reading, { onLine });
    },
  };
}

function isTable(lists: readonly unknown[]): boolean {
  const rows = lists
    .slice(0, 200)
    .map((list) => [list].flat().map((cell) => (isRecord(cell) ? "" : String(cell))));
  return (
    rows.length > 1 &&
    rows.every(({ length }) => length > 1 && length === rows[0].length) &&
    startsWithBasketIds(rows, true)
  );
}

/** The sound lines at the files' starts. */
export function sampleOf(inputs: readonly Sniffed[]): unknown[] {
  return inputs.flatMap(({ head }) =>
    head.split("\n").flatMap((line) => {
      try {
        return [JSON.parse(line)];
      } catch {
        return [];
      }
    }),
  );
}

export function notJson(line: string): RowFault {
  return new RowFault(`${quoted(line)} is not valid JSON`);
}

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    // Python prints its lists with other quotes.
    const list = /^\[u?'/.test(line) ? listIn(line) : null;
    if (list !== null) return list;
    throw notJson(line);
  }
}
