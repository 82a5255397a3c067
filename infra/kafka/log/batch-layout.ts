/** Where each field lies in a record batch. */
export const FIELD = {
  length: 8,
  magic: 16,
  crc: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  firstTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  count: 57,
  records: 61,
};

export const LENGTH_PREFIX_BYTES = 12;
export const MAGIC = 2;

/** The bits of a batch's attributes. */
export const ATTRIBUTE = { compression: 0x07, logAppendTime: 0x08, transactional: 0x10, control: 0x20 };

export function firstOffsetOf(batch: Buffer): number {
  return Number(batch.readBigInt64BE(0));
}

export function lastOffsetOf(batch: Buffer): number {
  return firstOffsetOf(batch) + batch.readInt32BE(FIELD.lastOffsetDelta);
}
