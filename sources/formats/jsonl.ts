import { listOf } from "../../schemas/options/fields.js";
import type { Reader, Workbench } from "../batches/reader.js";
import type { Sniffed } from "../detect/header.js";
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
          ([key, items]) => key.toLowerCase() === "items" && !isRecord([items].flat()[0]),
        )
      : Array.isArray(value) && isRecord(value[0]);
  if (sample.length > 0 && sample.every(isOther))
    throw (await import("./records.js")).askForFields(inputs[0].file.name, sample);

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
