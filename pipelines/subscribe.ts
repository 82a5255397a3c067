import { concatMap, filter, from, type Observable, tap } from "rxjs";
import { followItems } from "../operators/follow-items.js";
import { endOf } from "../operators/messages.js";
import { Gate } from "../operators/rx/gate.js";
import { trackChanges } from "../operators/track-changes.js";
import type { TrackedWindow } from "../schemas/data/results.js";
import { checkOptions, required } from "../schemas/options/check.js";
import { SUBSCRIBE_OPTIONS } from "../schemas/options/commands.js";
import type { SubscribeOptions } from "../schemas/options/types.js";
import { connect } from "./job/connect.js";
import { assertSameEncoding, type FoundJob, findJob } from "./job/find-job.js";
import { withLifetime } from "./job/lifetime.js";
import { topicsOf } from "./job/names.js";
import { ResultsLog } from "./subscribe/results-log.js";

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
export function followJob(
  options: SubscribeOptions,
  { untilNow = false, onJob, take }: Following = {},
): Observable<TrackedWindow> {
  return withLifetime(options?.signal, async (lifetime) => {
    const checked = checkOptions(SUBSCRIBE_OPTIONS, options);
    const job = required("job", checked.job);
    const kafka = await connect(checked, lifetime, "command");
    const found = await findJob(kafka, job, untilNow ? 0 : WAIT_FOR_JOB_MS, lifetime.signal);
    if (found.stored.usesRegistry) assertSameEncoding(kafka, true, `Job "${job}"`);
    onJob?.(found);
    const log = new ResultsLog(kafka, topicsOf(job).results, lifetime.signal);
    const start = await (checked.from === "latest" ? log.latest() : log.beginning());
    const taking = new Gate();

    return from(taking.pace(log.windows(start, untilNow))).pipe(
      followItems(checked.item ?? []),
      trackChanges(),
      filter(({ window }) => endOf(window) > start.hiddenUpTo),
      tap(() => taking.enter()),
      concatMap(async (update) => {
        await take?.(update);
        return update;
      }),
      tap(() => taking.leave()),
    );
  });
}
