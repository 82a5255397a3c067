import * as z from "zod/mini";
import { CLOCKS } from "../data/input.js";
import { BasketflowError } from "../errors.js";
import { assertKnownVersion, FORMAT_VERSION } from "./records.js";

// What is stored as JSON, so that it can be read before it is known whether a registry is in use.

/** JSON has no infinities, so the two ends of time are spelled out. */
const time = z.pipe(
  z.union([z.number(), z.enum(["-Infinity", "Infinity"])]),
  z.transform((stored) => Number(stored)),
);

/** The first record of `<job>.settings`. */
const jobSettings = z.object({
  topic: z.string(),
  /** Where the job begins in each partition of the topic. */
  startOffsets: z.array(z.number()),
  usesRegistry: z.boolean(),
  /** What times the baskets, if that was known when the job began. */
  clock: z.nullable(z.enum(CLOCKS)),
  /** Each option that decides results, defaults included, in a form that its flag takes. */
  options: z.record(z.string(), z.union([z.string(), z.array(z.string()), z.boolean()])),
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
});

/** The metadata beside the reconciler's offset in `<job>.candidates`. */
const reconcilerCommit = z.object({
  finishedUpTo: time,
  /** The key of the last WINDOW record, or empty. */
  lastWindow: z.string(),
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
});

const FORMS = { jobSettings, workerCommit, reconcilerCommit, replayMark };
type Forms = typeof FORMS;

export type Stored<Name extends keyof Forms> = Readonly<z.output<Forms[Name]>>;

export function writeStored<Name extends keyof Forms>(_form: Name, value: Stored<Name>): string {
  return JSON.stringify({ version: FORMAT_VERSION, ...value }, (_, field) =>
    field === Infinity || field === -Infinity ? String(field) : field,
  );
}

/** `where` names the place for an error, such as `the settings of job "casts"`. */
export function readStored<Name extends keyof Forms>(form: Name, json: string, where: string): Stored<Name> {
  const value = parseJson(json);
  const versioned = z.safeParse(z.object({ version: z.number() }), value);
  if (versioned.success) assertKnownVersion(versioned.data, where);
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
