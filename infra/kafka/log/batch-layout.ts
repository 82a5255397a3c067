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
