import { RoundedNumber, readJson } from "../../schemas/data/json.js";
import type { Reader, Workbench } from "../batches/reader.js";
import type { Sniffed } from "../detect/header.js";
import { chooseFields, pathsOf } from "../fields/choose-fields.js";
import { isInOtherLanguage, retractionIn, unwrapped } from "../fields/envelopes.js";
import { depthOf, parsePath } from "../fields/paths.js";
import { RowPicker } from "../fields/row-picker.js";
import { checkPaths } from "../fields/survey.js";
import { RowFault } from "../files/limits.js";
import { readLines } from "../files/read-lines.js";
import { quoted } from "../files/reading.js";
import { notJson, refuseDocuments } from "./jsonl.js";
import { PickedRows } from "./picked-rows.js";

/** One JSON record a line, whose fields are chosen as a topic's are. */
export async function jsonRecordsReader(inputs: readonly Sniffed[], bench: Workbench): Promise<Reader> {
  const { reading, options, clock } = bench;
  refuseDocuments(inputs);
  const timeColumn = options.timeColumn ?? (clock === "position" ? undefined : "time");
  const fields = await chooseFields({ ...options, timeColumn }, (name, flag) => parsePath(name, flag, false));
  const sample = inputs.flatMap(({ head }) => head.split("\n").flatMap(parseIfSound));
  checkPaths(
    fields,
    sample.map((value) => ({ value: unwrapped(value, fields) })),
    inputs[0]?.file.name,
  );
  const picker = new RowPicker(fields);
  const rows = new PickedRows(
    bench,
    fields.baskets.length === 0 && fields.times.every((path) => depthOf(path) === 0),
  );
  const leftOut = { retractions: 0, otherLanguages: 0 };

  function take(record: unknown): void {
    const [value, retraction] = [unwrapped(record, fields), retractionIn(record)];
    if (isInOtherLanguage(value, fields)) leftOut.otherLanguages++;
    else if (retraction !== "delete") rows.add(picker.pick({ value }));
    if (retraction !== null) leftOut.retractions++;
  }

  function onLine(block: Buffer, start: number): number {
    const end = block.indexOf(10, start);
    const line = block.toString("utf8", start, end).trim();
    if (line === "") return end;
    try {
      readJson(line, take);
    } catch (error) {
      throw error instanceof SyntaxError
        ? notJson(line)
        : error instanceof RoundedNumber
          ? new RowFault(error.message)
          : error;
    }
    reading.rows++;
    return end;
  }

  return {
    format: "jsonl",
    ...rows.parts,
    details: (): string[] => [
      ...pathsOf(fields).flatMap(([flag, { text }]) =>
        flag === "--filter" ? [] : `${ROLES[flag]} from ${quoted(text)}`,
      ),
      ...(leftOut.otherLanguages > 0 ? [`rows in other languages left out: ${leftOut.otherLanguages}`] : []),
    ],
    async *read(): AsyncGenerator<void> {
      for (const { file } of inputs) yield* readLines(file, 0, reading, { onLine });
      rows.finish(fields.without, picker.dropped);
      if (leftOut.retractions > 0)
        reading.warnings.add(
          `${leftOut.retractions} of the records update or delete a row, and what they replace still counts`,
        );
    },
  };
}

const ROLES: Readonly<Record<string, string>> = {
  "--item-column": "items",
  "--text-column": "words",
  "--basket-column": "baskets",
  "--label-column": "labels",
  "--time-column": "times",
};

function parseIfSound(line: string): unknown[] {
  try {
    return [JSON.parse(line)];
  } catch {
    return [];
  }
}
