import * as z from "zod/mini";
import { CLOCKS, DATE_ORDERS } from "../data/input.js";
import { BasketflowError } from "../errors.js";
import { assertKnownVersion, FORMAT_VERSION } from "./records.js";

// What is stored as JSON, so that it can be read before it is known whether a registry is in use.

/** JSON has no infinities, so the two ends of time are spelled out. */
const time: z.ZodMiniType<number> = z.pipe(
  z.union([z.number(), z.enum(["-Infinity", "Infinity"])]),
  z.transform((stored) => Number(stored)),
);

const options = z.record(z.string(), z.union([z.string(), z.array(z.string()), z.boolean()]));

/** What a partition's rows before the offset `upTo` have shown. The numbers count rows. */
const findings = z.object({
  upTo: z.number(),
  late: z.number(),
  /** For the latest windows that had late rows: the window's end, and how many. */
  lateWindows: z.array(z.tuple([z.number(), z.number()])),
  future: z.number(),
  untimed: z.number(),
  inSeconds: z.number(),
  inMicroseconds: z.number(),
  /** Whether some basket is not in the partition that its id hashes to. */
  hasStrays: z.boolean(),
  /** The partition and offset of the last late record, for a few partitions of a user's topic. */
  lastLate: z.optional(z.array(z.tuple([z.number(), z.number()]))),
});

/** What a partition of a user's topic has held that made no row. */
const ingestFindings = z.object({
  undecodable: z.number(),
  /** Places that should have held an item. */
  itemless: z.number(),
  tombstones: z.number(),
  /** Records that update or delete an earlier row. */
  retractions: z.number(),
  future: z.number(),
  /** Offsets that were deleted before they were read. */
  lost: z.number(),
});

const recent = z.object({ ids: z.array(z.number()), times: z.array(z.number()), highest: time });

/** A record of `<job>.notices`. */
const notice = z.union([
  z.object({ kind: z.literal("findings"), partition: z.number(), findings }),
  z.object({ kind: z.literal("sample"), partition: z.number(), baskets: z.array(z.string()) }),
  /** What a later process could not find out again: the topic's id, and the ids of our own row schema. */
  z.object({ kind: z.literal("rows"), topicId: z.nullable(z.string()), schemaIds: z.array(z.number()) }),
  z.object({
    kind: z.literal("ingested"),
    partition: z.number(),
    upTo: z.number(),
    findings: ingestFindings,
  }),
  /** A copy of a commit, which outlives its group. */
  z.object({
    kind: z.literal("commit"),
    role: z.string(),
    partition: z.number(),
    offset: z.number(),
    metadata: z.string(),
  }),
  /** A null message takes the last one back. */
  z.object({
    kind: z.enum(["spread", "stuck", "waiting", "stopped", "session"]),
    message: z.nullable(z.string()),
  }),
]);

/** The user's topic that a job's rows are made from. */
const source = z.object({
  topic: z.string(),
  topicId: z.nullable(z.string()),
  startOffsets: z.array(z.number()),
  // What a sample showed when the job began. Nothing is learnt later, so that each record stands alone.
  dateOrder: z.optional(z.enum(DATE_ORDERS)),
  hasSmallTimes: z.optional(z.boolean()),
  hasFramedKeys: z.optional(z.boolean()),
  hasLists: z.optional(z.boolean()),
  /** Not the path of --labels: what a topic holds must not choose the files that a process reads. */
  hasLabels: z.optional(z.boolean()),
});

/** The first record of `<job>.settings`. */
const jobSettings = z.object({
  topic: z.string(),
  /** Where the job begins in each partition of the topic. */
  startOffsets: z.array(z.number()),
  usesRegistry: z.boolean(),
  /** What times the baskets, if that was known when the job began. */
  clock: z.nullable(z.enum(CLOCKS)),
  /** Each option that decides results, defaults included, in a form that its flag takes. */
  options,
  /** The rules that it goes by for time, late rows and spelling. A job without one is of the first edition. */
  edition: z.optional(z.number()),
  /** In its place from the third on, as the second edition's subscribers would refuse a higher `edition`. */
  laterEdition: z.optional(z.number()),
  /** Options that came after the first edition. Its subscribers would refuse them among the others. */
  laterOptions: z.optional(options),
  /** Kafka's id of the topic, which tells it from a later one of the same name. */
  topicId: z.optional(z.nullable(z.string())),
  /** The offset at which the job's notices begin. */
  noticesFrom: z.optional(z.number()),
  /** The offsets at which its snapshots begin. A job without them has none. */
  snapshotsFrom: z.optional(z.array(z.number())),
  /** Where the topic that the user gave ends: at these offsets, or at a time that was still to come. */
  stop: z.optional(z.object({ offsets: z.optional(z.array(z.number())), time: z.optional(z.number()) })),
  /** With it, `topic` is the job's own `<job>.rows`. */
  source: z.optional(source),
});

/** The metadata beside a worker's offset in the rows topic. */
const workerCommit = z.object({
  /** The watermark that held at the committed offset. */
  watermark: time,
  finishedUpTo: time,
  /** The offset to read `<job>.requests` from. */
  requests: z.number(),
  /** How far the worker had read, and what it had seen there. */
  position: z.number(),
  closedUpTo: time,
  latestTime: time,
  /** The offset of the last row with a time, or -1. It tells a quiet partition from one that gains rows. */
  lastRow: z.number(),
  /** The times of the last baskets that it had read. */
  recent: z.optional(z.array(z.number())),
  findings: z.optional(findings),
  /** The baskets that had a say in the watermark at the committed offset. */
  recentThen: z.optional(recent),
  /** How far each partition of a user's topic had got at the committed offset. */
  merged: z.optional(z.object({ sources: z.string(), watermark: time, upTo: time, passed: z.number() })),
});

/** What opens a snapshot: what the worker had seen of the rows by then. */
const snapshotHead = z.object({
  latestTime: time,
  lastRow: z.number(),
  recent: z.array(z.number()),
  findings,
});

/** The metadata beside an ingester's offset in a user's topic. */
const ingestCommit = z.object({
  watermark: time,
  /** The baskets that have a say in it. */
  recent: z.optional(recent),
  /** The offset of the last record that gave a row, or -1. */
  lastRow: z.number(),
  findings: ingestFindings,
});

/** The metadata beside the reconciler's offset in `<job>.candidates`. */
const reconcilerCommit = z.object({
  finishedUpTo: time,
  /** The key of the last WINDOW record, or empty. */
  lastWindow: z.string(),
});

/** Which replay may write to a topic. */
const replayClaim = z.object({
  /** Random, as one process may run several replays. */
  id: z.string(),
  host: z.string(),
  pid: z.number(),
  /** Tells apart containers that share a host name, whose process ids mean nothing to each other. */
  pidSpace: z.string(),
  /** The journal's offset at which the claim was made. */
  term: z.number(),
  /** How many marks this replay wrote before this one. */
  beat: z.number(),
  /** False in the last mark of a replay that has finished or given up. */
  held: z.boolean(),
});

/** The last record of `<topic>.replays`: how far the latest replay has got. */
const replayMark = z.object({
  state: z.enum(["running", "open", "ended"]),
  clock: z.enum(CLOCKS),
  usesRegistry: z.boolean(),
  /** How many replays came before this one. */
  replay: z.number(),
  /** How many baskets earlier replays published. */
  firstPosition: z.number(),
  /** How many of this replay's baskets are in the topic. */
  baskets: z.number(),
  /** Of those baskets, or of the first one while there are none. */
  digest: z.string(),
  watermark: time,
  // The first release wrote none of the fields below, and passes over them.
  /** Of the same baskets, wherever in the stream they stand. */
  content: z.optional(z.string()),
  /** Of the first basket of a replay with --append, by which its rerun is told from one of other input. */
  opening: z.optional(z.string()),
  /** Whether the topic holds other producers' rows, so that replays bring it no watermarks. */
  shared: z.optional(z.boolean()),
  /** How far each partition has been searched for such rows. */
  searchedUpTo: z.optional(z.array(z.number())),
  claim: z.optional(replayClaim),
});

const FORMS = { jobSettings, ingestCommit, workerCommit, reconcilerCommit, replayMark, notice, snapshotHead };
type Forms = typeof FORMS;

export type Stored<Name extends keyof Forms> = Readonly<z.output<Forms[Name]>>;
export type Notice = z.output<typeof notice>;
export type Findings = Readonly<z.output<typeof findings>>;
export type IngestFindings = Readonly<z.output<typeof ingestFindings>>;
export type StoredSource = Readonly<z.output<typeof source>>;

export function writeStored<Name extends keyof Forms>(
  _form: Name,
  value: Stored<Name>,
  version: number = FORMAT_VERSION,
): string {
  return JSON.stringify({ version, ...value }, (_, field) =>
    field === Infinity || field === -Infinity ? String(field) : field,
  );
}

/** `where` names the place for an error, such as `the settings of job "casts"`. */
export function readStored<Name extends keyof Forms>(
  form: Name,
  json: string,
  where: string,
  newest: number = FORMAT_VERSION,
): Stored<Name> {
  const value = parseJson(json);
  const versioned = z.safeParse(z.object({ version: z.number() }), value);
  if (versioned.success) assertKnownVersion(versioned.data, where, newest);
  const result = z.safeParse(FORMS[form], value);
  if (versioned.success && result.success) return result.data as Stored<Name>;
  throw new BasketflowError(
    "UNDECODABLE_RECORD",
    `Something other than basketflow wrote ${where}: undo that, or use another name.`,
  );
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return null;
  }
}
