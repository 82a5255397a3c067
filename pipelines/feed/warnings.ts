import type { Window } from "../../schemas/data/results.js";
import type { Warning } from "../../schemas/data/status.js";
import type { WindowSpec } from "../../schemas/data/window.js";
import { windowEndingAt } from "../../schemas/data/window-bounds.js";
import { isIngested, type JobSettings } from "../../schemas/options/job-settings.js";
import type { Findings, IngestFindings } from "../../schemas/wire/stored.js";
import { topicsOf } from "../topics/names.js";
import type { Notices } from "../topics/notices.js";

export interface About {
  readonly name: string;
  readonly settings: Pick<JobSettings, "window" | "options">;
}

const MOST_NAMED_WINDOWS = 6;

/** What only a user's own topic can hold. */
const OF_RECORDS = {
  undecodable: "could not be used, and went to DEAD_LETTERS, each with its reason.",
  itemless:
    "had no item where the job looks for one, and counted for nothing: if a field was renamed, start a new job; if they are of another kind, --filter leaves them out.",
  tombstones: "had no value. Such a tombstone is no row, and takes none back: what it deletes still counts.",
  retractions:
    "updated or deleted an earlier row. Nothing is taken back: the earlier row still counts, and an update counts beside it.",
  lost: "had been deleted by the time that the job got there, so the counts of that time are too low: raise the topic's retention, or run more workers.",
};

/** All that is wrong with a job's rows, in the words that `run`, `status` and `subscribe` share. */
export function warningsOf(notices: Notices, { name, settings: { window, options } }: About): Warning[] {
  const all = [...notices.findings.values()];
  const ingested = [...notices.ingested.values()].map(({ findings }) => findings);
  const deadLetters = `topic "${topicsOf(name).deadLetters}"`;
  const warnings: Warning[] = [];
  function tally(
    kind: Warning["kind"],
    field: keyof Findings | keyof IngestFindings,
    words: string,
    more: object = {},
    unit: string = "row",
  ): void {
    const rows = [...all, ...ingested].reduce(
      (sum, findings) => sum + (Reflect.get(findings, field) ?? 0),
      0,
    );
    if (rows > 0)
      warnings.push({ kind, message: `${rows} ${unit}${rows === 1 ? "" : "s"} ${words}`, rows, ...more });
  }

  const windows = lateWindows(all, window);
  const cure =
    window.kind === "all"
      ? "Publish every row before the end of the input."
      : isIngested(options)
        ? "To wait for such rows, start a job with a longer --grace or --idle-timeout."
        : "To wait for such rows, send watermarks later, or give a longer --grace or --idle-timeout.";
  tally("late", "late", `came late${describeWindows(windows, window)}: see ${deadLetters}. ${cure}`, {
    windows,
  });
  tally(
    "future",
    "future",
    `had a time far in the future, and went to ${deadLetters}: mend the producer's clock, or start a job with a longer --max-ahead.`,
  );
  tally(
    "seconds",
    "inSeconds",
    "had a time early in 1970, as if in seconds: publish times in epoch milliseconds.",
  );
  tally(
    "microseconds",
    "inMicroseconds",
    "had a time past the year 5000, as if in microseconds: publish times in epoch milliseconds.",
  );
  tally(
    "untimed",
    "untimed",
    "had no time, and a basket with no time is in no window: set each row's time, or use --window all.",
  );
  for (const [kind, words] of Object.entries(OF_RECORDS) as [keyof typeof OF_RECORDS, string][])
    tally(kind, kind, words.replace("DEAD_LETTERS", deadLetters), {}, kind === "itemless" ? "row" : "record");
  const spread = findSpread(notices) ?? notices.messages.get("spread");
  if (spread) warnings.push({ kind: "spread", message: spread });
  for (const [kind, message] of notices.messages)
    if (message && kind !== "spread") warnings.push({ kind, message });
  return warnings;
}

export function findSpread({ samples }: Notices): string | null {
  const homeOf = new Map<string, number>();
  for (const [partition, ids] of [...samples].sort(([a], [b]) => a - b)) {
    for (const id of ids) {
      if (homeOf.has(id))
        return `Baskets are spread over partitions, so each counts as several and the counts are wrong: basket ${JSON.stringify(id)} has rows in partitions ${homeOf.get(id)} and ${partition}. Key each row by its basket's id, with one partitioner for all producers, and start a new job on a new topic.`;
      homeOf.set(id, partition);
    }
  }
  return null;
}

type LateWindow = NonNullable<Warning["windows"]>[number];

function lateWindows(all: readonly Findings[], spec: WindowSpec): LateWindow[] {
  const rowsByEnd = new Map<number, number>();
  for (const [end, rows] of all.flatMap(({ lateWindows }) => lateWindows))
    rowsByEnd.set(end, (rowsByEnd.get(end) ?? 0) + rows);
  return [...rowsByEnd]
    .sort(([a], [b]) => a - b)
    .map(([end, rows]) => ({ window: windowEndingAt(spec, end) as Window, rows }));
}

function describeWindows(windows: readonly LateWindow[], spec: WindowSpec): string {
  if (windows.length === 0 || spec.kind === "all") return "";
  const time = (at: number): string => (spec.isDuration ? new Date(at).toISOString() : String(at));
  const named = windows.slice(-MOST_NAMED_WINDOWS).map(({ window: { start, end }, rows }) => {
    return `${start === null ? "up" : time(start)} to ${time(end)} (${rows})`;
  });
  const earlier = windows.length > named.length ? ", and from earlier ones" : "";
  const later =
    spec.kind === "cumulative" || spec.size > spec.step ? ", and from any later one that had closed" : "";
  return `, and are missing from the window${named.length > 1 ? "s" : ""} ${named.join(", ")}${earlier}${later}`;
}
