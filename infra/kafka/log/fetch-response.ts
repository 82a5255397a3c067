export interface AbortedTransaction {
  readonly producerId: bigint;
  readonly firstOffset: number;
}

export interface PartitionResponse {
  readonly topic: string;
  readonly partition: number;
  readonly errorCode: number;
  /** The offset after the last record that may be read. */
  readonly end: number;
  readonly aborted: readonly AbortedTransaction[];
  /** Record batches as they lie in the log. The last may be cut short. */
  readonly batches: Buffer;
}

/** Reads version 11 of Kafka's Fetch response, and leaves the records as bytes. */
export function parseFetchResponse(bytes: Buffer): { errorCode: number; partitions: PartitionResponse[] } {
  let at = 0;
  const take = (length: number): number => {
    at += length;
    return at - length;
  };
  const int16 = (): number => bytes.readInt16BE(take(2));
  const int32 = (): number => bytes.readInt32BE(take(4));
  const int64 = (): bigint => bytes.readBigInt64BE(take(8));
  const slice = (length: number): Buffer => bytes.subarray(take(Math.max(length, 0)), at);
  const list = <T>(read: () => T): T[] => Array.from({ length: int32() }, read);

  function readPartition(topic: string): PartitionResponse {
    const [partition, errorCode, _highWatermark, lastStable, _logStart] = [
      int32(),
      int16(),
      int64(),
      int64(),
      int64(),
    ];
    const aborted = list(() => ({ producerId: int64(), firstOffset: Number(int64()) }));
    const [_preferredReplica, length] = [int32(), int32()];
    return { topic, partition, errorCode, end: Number(lastStable), aborted, batches: slice(length) };
  }

  const [_throttleTime, errorCode, _session] = [int32(), int16(), int32()];
  const topics = list(() => {
    const topic = slice(int16()).toString();
    return list(() => readPartition(topic));
  });
  return { errorCode, partitions: topics.flat() };
}
