/** A record as kafkajs decodes it. */
export interface FetchedRecord {
  readonly offset: string;
  isControlRecord: boolean;
  readonly batchContext: { readonly producerId: string; readonly inTransaction: boolean };
}

export interface FetchedPartition {
  readonly messages: readonly FetchedRecord[];
  abortedTransactions?: readonly { readonly producerId: string; readonly firstOffset: string }[];
}

/**
 * Marks the records of aborted transactions as control records, which kafkajs hides and steps over.
 * Its own filter expects the transactions in the order they began; the broker lists them as they ended.
 */
export function hideAbortedRecords(partition: FetchedPartition): void {
  if (!partition.abortedTransactions?.length) return;
  const ahead = partition.abortedTransactions.toSorted(
    (a, b) => Number(a.firstOffset) - Number(b.firstOffset),
  );
  const abortedProducers = new Set<string>();
  let next = 0;
  for (const record of partition.messages) {
    while (next < ahead.length && Number(ahead[next].firstOffset) <= Number(record.offset)) {
      abortedProducers.add(ahead[next++].producerId);
    }
    const { producerId, inTransaction } = record.batchContext;
    if (record.isControlRecord) abortedProducers.delete(producerId);
    else if (inTransaction && abortedProducers.has(producerId)) record.isControlRecord = true;
  }
  partition.abortedTransactions = [];
}
