import { COMPRESSIONS } from "../data/compression.js";
import { KAFKA_OPTIONS, METRICS_OPTIONS } from "./connection.js";
import { READ_OPTIONS } from "./input.js";
import { JOB_OPTIONS } from "./job-settings.js";
import { PARTITIONS_OPTION } from "./mining.js";
import { option } from "./option.js";
import { DEFAULT_PARTITIONS } from "./settings.js";
import * as is from "./values.js";

// The commands on Kafka: first each one's own options, then all that it takes.

const ROLES = ["all", "worker", "reconciler"] as const;
const STARTS = ["start", "latest"] as const;

const name = option(is.kafkaName(), { argument: "<name>" });

/** These may differ between the processes of a job. What they must share is in `JOB_OPTIONS`. */
export const RUN_OWN = {
  topic: option(name, { help: "your own topic of records, or one of rows", required: true }),
  job: option(name, { help: "names the job's topics and consumer groups", required: true }),
  role: option(is.oneOf(ROLES), { argument: "<role>", help: ROLES.join(", "), default: "all" }),
  time: option(READ_OPTIONS.time, {
    help: "what the rows are timed by, to be checked against the replay",
    defaultNote: undefined,
  }),
  threads: READ_OPTIONS.threads,
  /** Read at the start, by each process of a job that has one. */
  labels: READ_OPTIONS.labels,
  /** Durations, such as `"30s"`. */
  idleTimeout: option(is.orNever(is.milliseconds()), {
    argument: "<duration>",
    help: "with --grace, when a partition counts as quiet, or never",
    default: "5s",
  }),
  sessionTimeout: option(is.milliseconds(), {
    argument: "<duration>",
    help: "when a silent process loses its partitions",
    default: "10s",
  }),
  startAtOldest: option(is.flag(), { help: "start a job on a topic whose first rows are gone" }),
  exitAtEnd: option(is.flag(), { help: "exit once the input has ended and every window is published" }),
};

export const RUN_OPTIONS = {
  ...JOB_OPTIONS,
  ...KAFKA_OPTIONS,
  ...METRICS_OPTIONS,
  ...PARTITIONS_OPTION,
  ...RUN_OWN,
};

export const REPLAY_OWN = {
  partitions: option(PARTITIONS_OPTION.partitions, { help: "for a new topic", default: DEFAULT_PARTITIONS }),
  topic: option(name, { help: "the topic, which is created if need be", required: true }),
  /** Rows a second. */
  rate: option(is.positiveNumber(), {
    argument: "<rows>",
    help: "rows a second",
    defaultNote: "as fast as it goes",
  }),
  pack: option(is.flag(), { help: "put a basket's rows in one record" }),
  compression: option(is.oneOf(COMPRESSIONS), {
    argument: "<codec>",
    help: COMPRESSIONS.join(", "),
    default: "none",
  }),
  keepOpen: option(is.flag(), { help: "do not end the stream, so that a later replay continues it" }),
  /** Go on after an interrupted replay of other input, rather than refuse. */
  append: option(is.flag(), { help: "go on after an interrupted replay of other input" }),
  /** End the topic even if it holds other producers' rows. */
  end: option(is.flag(), { help: "end the topic even if it holds other producers' rows" }),
  threads: option(READ_OPTIONS.threads, { help: "for reading" }),
  /** Called as rows are published, with their share of the whole once that is known. */
  onPublished: is.callback<(rows: number, progress: number | null) => void>(),
};

export const REPLAY_OPTIONS = { ...READ_OPTIONS, ...KAFKA_OPTIONS, ...METRICS_OPTIONS, ...REPLAY_OWN };

export const SUBSCRIBE_OWN = {
  job: option(name, { help: "the job to follow", required: true }),
  from: option(is.oneOf(STARTS), {
    argument: "<window>",
    help: STARTS.join(" or "),
    default: "start",
    defaultNote: ", or latest with --to-topic",
  }),
  /** Every update then has `final`. */
  early: option(is.flag(), { help: "also the results so far, of a job that runs with --emit-every" }),
  /** It is written before each update is given. */
  toTopic: option(name, { help: "keep the latest window in this compacted topic, as flat JSON" }),
  /** Ids or labels that every itemset and rule shown holds. */
  item: option(is.itemNames(), {
    argument: "<item>",
    help: "only what holds this id or name; may be repeated",
  }),
};

export const SUBSCRIBE_OPTIONS = { ...KAFKA_OPTIONS, ...SUBSCRIBE_OWN };

export const STATUS_OWN = { job: option(name, { help: "the job", required: true }) };

export const STATUS_OPTIONS = { ...KAFKA_OPTIONS, ...STATUS_OWN };
