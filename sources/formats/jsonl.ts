import { BasketflowError } from "../../schemas/errors.js";
import { listOf } from "../../schemas/options/fields.js";
import type { Reader, Workbench } from "../batches/reader.js";
import type { Sniffed } from "../detect/header.js";
import { RowFault } from "../files/limits.js";
import { readLines } from "../files/read-lines.js";
import { quoted } from "../files/reading.js";
import { BasketValues } from "./basket-values.js";

const ONE_DOCUMENT = /^\s*(?:\[\s*[[{]|\[ *\n\s*["\d]|\{ *\n\s*")/;

/** One JSON value a line: an array of items, or an object with `items`. */
export function jsonlReader(inputs: readonly Sniffed[], bench: Workbench): Reader {
  const { reading } = bench;
  const values = new BasketValues(bench, false);
  refuseDocuments(inputs);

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

export function refuseDocuments(inputs: readonly Sniffed[]): void {
  const document = inputs.find(({ head }) => ONE_DOCUMENT.test(head) && !/^\s*\[.*\] *\n\s*[[{]/.test(head));
  if (document === undefined) return;
  const cause = `${document.file.name} is one JSON document, not a basket on each line`;
  throw new BasketflowError("BAD_INPUT", `${cause}; convert it, for instance with jq -c '.[]'`);
}

export function notJson(line: string): RowFault {
  return new RowFault(`${quoted(line)} is not valid JSON`);
}

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    throw notJson(line);
  }
}
