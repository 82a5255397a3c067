import type { OutgoingRecord, Ports } from "../../infra/ports.js";
import type { Publication } from "../../operators/link-results.js";
import type { WindowResult } from "../../schemas/data/results.js";
import { avroSchema, FORMAT_VERSION, type ResultRecord, resultKey } from "../../schemas/wire/records.js";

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

const BLANK = {
  version: FORMAT_VERSION,
  window: null,
  rank: 0,
  previous: "",
  itemset: null,
  rule: null,
  totals: null,
};

/** A window's itemsets, its rules, and the record that closes it and points to the window before. */
export function* resultRecords(result: WindowResult, previous: string): Generator<ResultRecord> {
  const { window, itemsets, rules, baskets, minCount, highestCount, failure, summary } = result;
  let rank = 0;
  for (const itemset of itemsets) yield { ...BLANK, kind: "ITEMSET", window, rank: rank++, itemset };
  rank = 0;
  for (const rule of rules ?? []) yield { ...BLANK, kind: "RULE", window, rank: rank++, rule };
  const counts = {
    itemsets: itemsets.length,
    bySize: result.bySize.map(Number),
    rules: rules?.length ?? null,
  };
  const totals = { baskets, minCount, highestCount, ...counts, failure, summary };
  yield { ...BLANK, kind: "WINDOW", window, previous, totals };
}

export function endRecord(previous: string): ResultRecord {
  return { ...BLANK, kind: "END", previous };
}
