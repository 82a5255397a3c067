import { readJson } from "../../schemas/data/json.js";
import type { Reader, Workbench } from "../batches/reader.js";
import type { Sniffed } from "../detect/header.js";
import { readLines } from "../files/read-lines.js";
import { notJson, sampleOf } from "./jsonl.js";
import { fieldsIn, recordsReader } from "./records.js";

/** One JSON record a line. */
export async function jsonRecordsReader(inputs: readonly Sniffed[], bench: Workbench): Promise<Reader> {
  const { reading, options, clock } = bench;

  async function* read(
    take: (record: unknown) => void,
    endFile: (name: string) => void,
  ): AsyncGenerator<void> {
    function onLine(block: Buffer, start: number): number {
      const end = block.indexOf(10, start);
      const line = block.toString("utf8", start, end).trim();
      if (line === "") return end;
      try {
        readJson(line, take);
      } catch (error) {
        throw error instanceof SyntaxError ? notJson(line) : error;
      }
      reading.rows++;
      return end;
    }
    for (const { file } of inputs) {
      yield* readLines(file, 0, reading, { onLine });
      endFile(file.name);
    }
  }

  const timeColumn = options.timeColumn ?? (clock === "position" ? undefined : "time");
  const fields = await fieldsIn(
    { name: inputs[0]?.file.name, sample: sampleOf(inputs) },
    { ...options, timeColumn },
    reading,
  );
  return recordsReader({ format: "jsonl", read }, fields, bench);
}
