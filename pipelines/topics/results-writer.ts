import type { OutgoingRecord, Ports } from "../../infra/ports.js";
import type { Publication } from "../../operators/link-results.js";
import type { WindowRows } from "../../operators/query/window-edits.js";
import type { JobSettings } from "../../schemas/options/job-settings.js";
import { avroSchema, type ResultRecord, resultKey } from "../../schemas/wire/records.js";
import { type UpdateRecord, updateKey } from "../../schemas/wire/updates.js";
import { endRecord, resultRecords } from "./result-records.js";
import { sendAll } from "./send-all.js";
import { lastUpdate, updateRecords } from "./update-records.js";

type Write = (publication: Publication) => Promise<void>;

/** A subscriber must begin at a whole window, so it never has more than these to go through. */
const WHOLE_EVERY = 64;
/** It is part of the format: the same key must have the same bytes, whichever release writes it. */
export const UPDATE_PART_BYTES = 1 << 19;

/** Gives a function that resolves once a publication is whole in `topic`. */
export async function openResultsWriter(
  ports: Ports,
  topic: string,
  { publish, keepWindows = Infinity }: JobSettings["options"] = {},
): Promise<Write> {
  if (publish !== "changes") {
    const write = await openTopic<ResultRecord>(ports, topic, "result", resultKey);
    return async ({ result, previous, lastWindow, finishedUpTo }) => {
      if (result !== null) await write(resultRecords(result, previous));
      if (finishedUpTo === Infinity) await write([endRecord(lastWindow)]);
    };
  }
  const write = await openTopic<UpdateRecord>(ports, topic, "update", updateKey);
  const wholeEvery = Math.min(WHOLE_EVERY, Math.ceil(keepWindows / 2));
  let last = { key: "", rows: null as WindowRows | null, sinceWhole: 0 };
  return async ({ result, rows, previous, lastWindow, finishedUpTo }) => {
    if (result !== null) {
      const before = last.key === previous && last.sinceWhole < wholeEvery ? last.rows : null;
      last = { key: lastWindow, rows, sinceWhole: before === null ? 1 : last.sinceWhole + 1 };
      await write(updateRecords({ result, rows, previous, before }, UPDATE_PART_BYTES));
    }
    if (finishedUpTo === Infinity) await write([lastUpdate(lastWindow)]);
  };
}

async function openTopic<Record>(
  ports: Ports,
  topic: string,
  schema: "result" | "update",
  keyOf: (record: Record) => string,
): Promise<(records: Iterable<Record>) => Promise<void>> {
  const codec = await ports.codecs.encoder<Record>(topic, avroSchema(schema));
  function* encoded(records: Iterable<Record>): Generator<OutgoingRecord> {
    for (const record of records) yield { partition: 0, key: keyOf(record), value: codec.encode(record) };
  }
  return (records) => sendAll(ports, topic, encoded(records));
}
