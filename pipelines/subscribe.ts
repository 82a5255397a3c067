import { catchError, concatWith, defer, filter, ignoreElements, type Observable, tap } from "rxjs";
import type { Ports } from "../infra/ports.js";
import { assembleWindows, MissingResults } from "../operators/assemble-windows.js";
import { followItems } from "../operators/follow-items.js";
import { endOf } from "../operators/messages.js";
import { Gate } from "../operators/rx/gate.js";
import { trackChanges } from "../operators/track-changes.js";
import type { TrackedWindow, WindowResult } from "../schemas/data/results.js";
import { BasketflowError } from "../schemas/errors.js";
import { checkOptions, required } from "../schemas/options/check.js";
import { SUBSCRIBE_OPTIONS } from "../schemas/options/commands.js";
import type { SubscribeOptions } from "../schemas/options/types.js";
import { END_KEY, windowKey } from "../schemas/wire/records.js";
import { Warner } from "./feed/warner.js";
import { connect } from "./job/connect.js";
import { type FoundJob, findJob } from "./job/find-job.js";
import { withLifetime } from "./job/lifetime.js";
import { topicsOf } from "./topics/names.js";
import { Notices } from "./topics/notices.js";
import { ResultsReader } from "./topics/results-reader.js";
import { readReconcilerCommit } from "./topics/stored-state.js";

export type { FoundJob };

export interface Following {
  /** Stop where the results end for now, rather than wait for more. */
  readonly untilNow?: boolean;
  readonly onJob?: (job: FoundJob) => void;
  /** Nothing more is fetched until it is done with a window. */
  readonly take?: (update: TrackedWindow) => void | Promise<void>;
}

const WAIT_FOR_JOB_MS = 12_000;

/** A job's windows, each once, whole and in order. It completes when the job's input has ended. */
export function followJob(options: SubscribeOptions, following: Following = {}): Observable<TrackedWindow> {
  return withLifetime(options?.signal, async (lifetime) => {
    const checked = checkOptions(SUBSCRIBE_OPTIONS, options);
    const job = required("job", checked.job);
    const ports = await connect(checked, lifetime, "command");
    return subscriber(ports, { ...checked, ...following, job }, lifetime.signal);
  });
}

export async function subscriber(
  ports: Ports,
  {
    job,
    from,
    item = [],
    untilNow = false,
    onJob,
    take,
  }: Pick<SubscribeOptions, "job" | "from" | "item"> & Following,
  signal: AbortSignal,
): Promise<Observable<TrackedWindow>> {
  const found = await findJob(ports, job, untilNow ? 0 : WAIT_FOR_JOB_MS, signal);
  onJob?.(found);
  const topic = topicsOf(job).results;
  const results = new ResultsReader(ports, topic, signal);
  const start = await (from === "latest"
    ? results.latest(await lastCommittedKey(ports, job))
    : results.beginning());
  const notices = new Notices(ports, topicsOf(job).notices, found.stored.noticesFrom ?? 0);
  const warner = new Warner(ports, notices, { name: job, settings: found.settings }, signal);
  void warner.watch();
  const taking = new Gate();
  let { after } = start;

  const windowsFrom = (offset: number | "beginning"): Observable<WindowResult> =>
    defer(() => taking.pace(results.records(offset, untilNow))).pipe(
      assembleWindows(after),
      tap(({ window }) => {
        after = windowKey(window);
      }),
    );

  return windowsFrom(start.offset).pipe(
    // The records of a reconciler that was replaced can lie far apart, and then only the whole log has them all.
    catchError((error) =>
      error instanceof MissingResults ? windowsFrom("beginning") : Promise.reject(error),
    ),
    catchError((error) => Promise.reject(error instanceof MissingResults ? resultsLost(topic) : error)),
    followItems(item),
    trackChanges(),
    filter(({ window }) => endOf(window) > start.hiddenUpTo),
    taking.inTurn(async (update) => {
      await take?.(update);
      return update;
    }),
    concatWith(defer(() => warner.look(true)).pipe(ignoreElements())),
  );
}

/** Empty too for a subscriber that has no right to see the job's groups. */
async function lastCommittedKey(ports: Ports, job: string): Promise<string> {
  const commit = await readReconcilerCommit(ports, job).catch(() => null);
  return commit?.finishedUpTo === Infinity ? END_KEY : (commit?.lastWindow ?? "");
}

function resultsLost(topic: string): BasketflowError {
  return new BasketflowError(
    "RECORDS_LOST",
    `Topic "${topic}" has lost part of a window to retention or a deletion: try --from latest, or run the job under a new name.`,
  );
}
