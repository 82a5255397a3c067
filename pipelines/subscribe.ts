import { concatMap, filter, from, type Observable, tap } from "rxjs";
import { endOf } from "../operators/events.js";
import { followItems } from "../operators/follow-items.js";
import { Gate } from "../operators/state/gate.js";
import { trackChanges } from "../operators/track-changes.js";
import { checkOptions, KAFKA_OPTIONS, required } from "../schemas/check-options.js";
import { itemNames, kafkaName, oneOf } from "../schemas/option-values.js";
import { STARTS, type SubscribeOptions } from "../schemas/options.js";
import type { WindowUpdate } from "../schemas/results.js";
import { connect } from "./connect.js";
import { assertSameEncoding, type FoundJob, findJob } from "./job/find-job.js";
import { topicsOf } from "./job/names.js";
import { withLifetime } from "./lifetime.js";
import { ResultsLog } from "./subscribe/results-log.js";

export type { FoundJob };

export interface Following {
  /** Stop where the results end for now, rather than wait for more. */
  readonly untilNow?: boolean;
  readonly onJob?: (job: FoundJob) => void;
  /** Nothing more is fetched until it is done with a window. */
  readonly take?: (update: WindowUpdate) => void | Promise<void>;
}

const SUBSCRIBE_OPTIONS = { ...KAFKA_OPTIONS, job: kafkaName(), from: oneOf(STARTS), item: itemNames() };
const WAIT_FOR_JOB_MS = 12_000;

/** A job's windows, each once, whole and in order. It completes when the job's input has ended. */
export function followJob(
  options: SubscribeOptions,
  { untilNow = false, onJob, take }: Following = {},
): Observable<WindowUpdate> {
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
