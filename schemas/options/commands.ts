import { KAFKA_OPTIONS, METRICS_OPTIONS, PARTITIONS_OPTION, READ_OPTIONS } from "./check.js";
import { JOB_OPTIONS } from "./job-settings.js";
import { ROLES, STARTS } from "./types.js";
import { callback, flag, itemNames, kafkaName, milliseconds, oneOf, positiveNumber } from "./values.js";

export const RUN_OPTIONS = {
  ...JOB_OPTIONS,
  ...KAFKA_OPTIONS,
  ...METRICS_OPTIONS,
  ...PARTITIONS_OPTION,
  topic: kafkaName(),
  job: kafkaName(),
  role: oneOf(ROLES),
  time: READ_OPTIONS.time,
  threads: READ_OPTIONS.threads,
  idleTimeout: milliseconds(),
  sessionTimeout: milliseconds(),
  startAtOldest: flag(),
  exitAtEnd: flag(),
};

export const REPLAY_OPTIONS = {
  ...READ_OPTIONS,
  ...KAFKA_OPTIONS,
  ...METRICS_OPTIONS,
  ...PARTITIONS_OPTION,
  topic: kafkaName(),
  rate: positiveNumber(),
  pack: flag(),
  keepOpen: flag(),
  append: flag(),
  onPublished: callback(),
};

export const SUBSCRIBE_OPTIONS = {
  ...KAFKA_OPTIONS,
  job: kafkaName(),
  from: oneOf(STARTS),
  item: itemNames(),
};

export const STATUS_OPTIONS = { ...KAFKA_OPTIONS, job: kafkaName() };
