import { parseFraction, toNumber } from "../data/fraction.js";
import { hasNoBreakSpace, withPlainSpaces } from "../data/ids.js";
import { VALUE_FORMATS } from "../data/input.js";
import { momentIn } from "../data/moment.js";
import { parseSpan, type Span } from "../data/window.js";
import { longest } from "../data/window-bounds.js";
import { BasketflowError } from "../errors.js";
import { assertKnownVersion } from "../wire/records.js";
import type { Stored } from "../wire/stored.js";
import { checkOptions, pick, withDefaults } from "./check.js";
import { FIELD_OPTIONS } from "./fields.js";
import { MINING_OPTIONS } from "./mining.js";
import { type Checked, flagOf, option, type Shape } from "./option.js";
import { DEFAULT_CORRECTION, RULE_OPTIONS } from "./rules.js";
import { type Settings, settingsOf } from "./settings.js";
import * as is from "./values.js";

/** The rules that a new job goes by for time, late rows and spelling: see docs/windows.md. */
export const EDITION = 3;

const LONGEST_DEFAULT_GRACE_MS = 60_000;
/** How many watermarks a job with sessions makes in a gap or a step, and at most in a grace. */
const WATERMARKS_IN_A_SPAN = 10;

/** How a job treats its stream of rows. */
export const STREAM_OPTIONS = {
  /** How long windows wait for rows that come with no watermarks. */
  grace: option(is.span(), {
    argument: "<span>",
    help: "close windows this long after their end, for rows with no watermarks",
    stored: true,
  }),
  /** A duration, or `never`. */
  maxAhead: option(is.orNever(is.milliseconds(Infinity)), {
    argument: "<duration>",
    help: "with --grace, set aside a row timed this far in the future, or never",
    default: "1h",
    stored: "later",
  }),
};

/** Which of a topic's records a job reads, and how it takes rows from those of a user's own. */
export const SOURCE_OPTIONS = {
  valueFormat: option(is.oneOf(VALUE_FORMATS), {
    argument: "<format>",
    help: `what the topic holds: ${VALUE_FORMATS.join(", ")}`,
    defaultNote: "detected",
    stored: "later",
  }),
  ...FIELD_OPTIONS,
  /** By the records' Kafka timestamps. A duration, such as `"7d"`, is that long before the job is created. */
  startAt: option(is.moment("earliest", "latest"), {
    argument: "<time>",
    help: "where a new job begins: earliest, latest, a time, or a duration ago",
    defaultNote: "earliest",
    stored: "later",
  }),
  /** Likewise. `latest` is the topic's end when the job is created. */
  stopAt: option(is.moment("latest"), {
    argument: "<time>",
    help: "where its input ends: latest, a time, or a duration ago",
    stored: "later",
  }),
};

/** What a job publishes, and for how long. */
export const RESULT_OPTIONS = {
  /** A duration, such as `"1s"`. */
  emitEvery: option(is.milliseconds(), {
    argument: "<duration>",
    help: "also publish the open windows' results so far, at most this often",
    stored: "later",
  }),
  publish: option(is.oneOf(["full", "changes"]), {
    argument: "<form>",
    help: "full, or changes for what differs from the window before",
    defaultNote: "full",
    stored: "later",
  }),
  keepWindows: option(is.wholeNumber(1), {
    argument: "<n>",
    help: "remove older windows from the results topic",
    defaultNote: "keep all",
    stored: "later",
  }),
};

/** The options that every process of a job must share. */
export const JOB_OPTIONS = {
  ...MINING_OPTIONS,
  ...RULE_OPTIONS,
  ...STREAM_OPTIONS,
  ...SOURCE_OPTIONS,
  ...RESULT_OPTIONS,
};

/** Format 1 stores the window and the grace first. The rest follow in the order of their entries. */
const { window, grace, ...others } = JOB_OPTIONS;
const STORED_ORDER: Shape = { window, grace, ...others };

export type StoredOptions = Stored<"jobSettings">["options"];

export interface JobSettings extends Settings {
  readonly edition: number;
  readonly grace: Span | null;
  /** Infinity where no row is taken to be from the future. */
  readonly maxAhead: number;
  /** In milliseconds. */
  readonly sessionGap: number | null;
  /** The job's options by name. One that is newer than the job is absent, whatever its default. */
  readonly options: Checked<typeof JOB_OPTIONS>;
}

/** The settings of a new job. It takes today's defaults, so that a later release's cannot change it. */
export function jobSettingsOf(asked: Checked<typeof JOB_OPTIONS>, edition: number = EDITION): JobSettings {
  const publish = asked.publish === "full" ? undefined : asked.publish;
  const [startAt, stopAt] = [asked.startAt, asked.stopAt].map((moment) => momentIn(moment, asked.timeZone));
  const correction = asked.correction ?? (asked.significance && DEFAULT_CORRECTION);
  const given: typeof asked = {
    ...asked,
    publish,
    correction,
    startAt,
    stopAt,
    grace: asked.grace ?? graceByDefault(asked),
  };
  const rules = given.minConfidence === undefined ? {} : RULE_OPTIONS;
  const stream = edition > 1 && hasOwnTimestamps(given) ? STREAM_OPTIONS : {};
  return settingsFrom(
    withDefaults({ ...MINING_OPTIONS, ...rules, ...stream }, pick(given, JOB_OPTIONS)),
    edition,
  );
}

/** Whether the job is on a user's own topic, whose records must be turned into rows. */
export function isIngested(options: Checked<typeof JOB_OPTIONS>): boolean {
  const fields = Object.values(pick(options, FIELD_OPTIONS));
  return (options.valueFormat ?? "row") !== "row" || fields.some((given) => given.length > 0);
}

/** A user's records come with no watermarks, so a job that never stops must make its own. */
function graceByDefault(options: Checked<typeof JOB_OPTIONS>): Span | undefined {
  const { window, stopAt } = options;
  if (!isIngested(options) || stopAt !== undefined || window === undefined || window.kind === "all")
    return undefined;
  return {
    length: window.isDuration ? Math.min(window.step, LONGEST_DEFAULT_GRACE_MS) : 1,
    isDuration: window.isDuration,
  };
}

function hasOwnTimestamps({ grace, window }: Checked<typeof JOB_OPTIONS>): boolean {
  return grace !== undefined && window !== undefined && window.kind !== "all" && window.isDuration;
}

function settingsFrom(options: Checked<typeof JOB_OPTIONS>, edition: number): JobSettings {
  const settings = settingsOf(options, "itemsets");
  const { window, mining } = settings;
  const { grace = null, maxAhead = Infinity } = options;
  if (mining.plan === "pfp" || mining.plan === "toivonen" || mining.plan === "sample") {
    refuse(`--plan ${mining.plan} runs in one process only: on Kafka use son, levelwise or single`);
  }
  if (grace !== null && window.kind === "all") refuse("--grace needs a --window that closes before the end");
  if (grace?.length && window.kind !== "all" && window.isDuration && !grace.isDuration) {
    refuse("--grace needs a unit when --window has one, such as 30s");
  }
  if (maxAhead < Infinity && !hasOwnTimestamps(options))
    refuse("--max-ahead needs --grace, and a --window that is a duration");
  if (isIngested(options)) checkIngesting(options);
  const sessionGap = parseSpan(options.sessionGap ?? "")?.length ?? null;
  return { ...settings, edition, grace, maxAhead, sessionGap, options };
}

function checkIngesting({
  valueFormat,
  sessionGap,
  basketColumn,
  grace,
  window,
}: Checked<typeof JOB_OPTIONS>): void {
  if (valueFormat === "row")
    refuse("--value-format row takes no flags for fields: give them to the replay that publishes the rows");
  if (sessionGap !== undefined && basketColumn === undefined)
    refuse("--session-gap needs --basket-column, to say whose sessions they are");
  if (grace?.isDuration && window?.kind !== "all" && !window?.isDuration)
    refuse("--grace needs to be a plain number when --window is");
}

/**
 * The settings by which an ingester, and the wall clock, make watermarks. Those come at the ends of windows, and
 * with sessions more often: a window closes a gap after its last row, which may be at any time.
 */
export function ingestSettingsOf(settings: JobSettings): JobSettings {
  const { window, sessionGap, grace } = settings;
  if (sessionGap === null || window.kind === "all") return settings;
  const step = Math.ceil(
    Math.max(Math.min(window.step, sessionGap), grace?.length ?? 0) / WATERMARKS_IN_A_SPAN,
  );
  // Its size says only for how long time must run on in a silence, until the last window has closed.
  const reach = Math.max(longest(window, window.kind === "sliding" ? window.size : window.step), sessionGap);
  return {
    ...settings,
    window: { kind: "sliding", size: step * (Math.ceil(reach / step) + 2), step, isDuration: true },
  };
}

/** The grace in the rows' own time. Null when there is none, or it is a duration and their time is not. */
export function graceInEventTime({ window, grace }: JobSettings): number | null {
  if (grace === null || window.kind === "all") return null;
  return grace.isDuration && !window.isDuration ? null : grace.length;
}

/** Whether the job's ids keep their no-break spaces, as its stored rows and snapshots may. */
export function keepsNoBreakSpaces({ edition }: Pick<JobSettings, "edition">): boolean {
  return edition < 3;
}

/** For how long a closed basket is remembered: while any window holds it, or the next step, and for the grace. */
export function lingerOf(settings: JobSettings): number | null {
  const { window, edition, options, sessionGap } = settings;
  if (edition === 1 || window.kind === "all") return null;
  // A record that is a basket, or a session, never gets another row.
  if (sessionGap !== null || (isIngested(options) && options.basketColumn === undefined)) return 0;
  if (window.kind === "cumulative") return Infinity;
  return longest(window, Math.max(window.size, window.step)) + (graceInEventTime(settings) ?? 0);
}

export function readJobOptions(options: StoredOptions, edition: number = 1): JobSettings {
  return settingsFrom(checkOptions(JOB_OPTIONS, options), edition);
}

export function optionsOfJob({ options, laterOptions }: Stored<"jobSettings">): StoredOptions {
  return { ...options, ...laterOptions };
}

/** The settings of a job that exists, from what it stored. */
export function settingsOfJob(stored: Stored<"jobSettings">): JobSettings {
  const edition = stored.laterEdition ?? stored.edition ?? 1;
  assertKnownVersion({ version: edition }, "the job's rules", EDITION);
  return readJobOptions(optionsOfJob(stored), edition);
}

/** One spelling for each meaning, so a switch that is off and a list that is empty are left out. */
export function writeJobOptions({ options }: JobSettings, only?: true | "later"): StoredOptions {
  const stored: StoredOptions = {};
  for (const [name, entry] of Object.entries(STORED_ORDER)) {
    const value = options[name as keyof typeof options];
    if (!entry.stored || entry.stored !== (only ?? entry.stored) || value === undefined) continue;
    const written = entry.write?.(value) ?? String(value);
    if (Array.isArray(written) ? written.length > 0 : written) stored[name] = written;
  }
  return stored;
}

/** Such as `--min-count is 10 there and 8 here`. */
export function differences(stored: StoredOptions, given: StoredOptions): string[] {
  const show = (value: StoredOptions[string] | undefined): string =>
    value === undefined ? "not set" : value === true ? "set" : [value].flat().join(" and ");
  return Object.keys({ ...stored, ...given })
    .filter((name) => !meansTheSame(stored[name], given[name]))
    .map((name) => `${flagOf(name)} is ${show(stored[name])} there and ${show(given[name])} here`);
}

/** Earlier releases stored a program's `5 / 6` as it prints, and a name with its no-break spaces. */
function meansTheSame(stored?: StoredOptions[string], given?: StoredOptions[string]): boolean {
  const share = typeof given === "string" ? parseFraction(given) : null;
  if (share !== null && String(toNumber(share)) === stored && !Number.isInteger(toNumber(share))) return true;
  const [ours, theirs] = [stored, given].map((value) =>
    JSON.stringify(
      Array.isArray(value) && value.some(hasNoBreakSpace) ? value.map(withPlainSpaces).sort() : value,
    ),
  );
  return ours === theirs;
}

function refuse(message: string): never {
  throw new BasketflowError("BAD_OPTION", message);
}
