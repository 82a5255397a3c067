import type { OutgoingRecord, Ports } from "../../infra/ports.js";

const RECORDS_AT_ONCE = 4000;

/** Takes the next records only once the last are written, so that millions of them are never in memory. */
export async function sendAll(
  { producer }: Ports,
  topic: string,
  records: Iterable<OutgoingRecord>,
): Promise<void> {
  let chunk: OutgoingRecord[] = [];
  for (const record of records) {
    if (chunk.push(record) < RECORDS_AT_ONCE) continue;
    await producer.send(topic, chunk);
    chunk = [];
  }
  await producer.send(topic, chunk);
}
