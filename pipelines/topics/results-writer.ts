import type { OutgoingRecord, Ports } from "../../infra/ports.js";
import type { Publication } from "../../operators/link-results.js";
import { avroSchema, type ResultRecord, resultKey } from "../../schemas/wire/records.js";
import { endRecord, resultRecords } from "./result-records.js";

const RECORDS_AT_ONCE = 4000;

/** Gives a function that resolves once a publication is whole in `topic`. */
export async function openResultsWriter(
  { codecs, producer }: Ports,
  topic: string,
): Promise<(publication: Publication) => Promise<void>> {
  const codec = await codecs.encoder<ResultRecord>(topic, avroSchema("result"));

  async function write(records: Iterable<ResultRecord>): Promise<void> {
    let chunk: OutgoingRecord[] = [];
    for (const record of records) {
      if (chunk.push({ partition: 0, key: resultKey(record), value: codec.encode(record) }) < RECORDS_AT_ONCE)
        continue;
      await producer.send(topic, chunk);
      chunk = [];
    }
    await producer.send(topic, chunk);
  }

  return async ({ result, previous, lastWindow, finishedUpTo }) => {
    if (result !== null) await write(resultRecords(result, previous));
    if (finishedUpTo === Infinity) await write([endRecord(lastWindow)]);
  };
}
