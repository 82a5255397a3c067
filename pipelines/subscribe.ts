import {
  concatWith,
  defer,
  filter,
  identity,
  ignoreElements,
  map,
  type Observable,
  ReplaySubject,
} from "rxjs";
import type { Ports } from "../infra/ports.js";
import { addEarly } from "../operators/add-early.js";
import { followItems } from "../operators/follow-items.js";
import { endOf } from "../operators/messages.js";
import { withPValues } from "../operators/query/p-values.js";
import { Gate } from "../operators/rx/gate.js";
import { trackChanges } from "../operators/track-changes.js";
import { hasPValues } from "../schemas/data/mining.js";
import type { TrackedWindow } from "../schemas/data/results.js";
import type { Warning } from "../schemas/data/status.js";
import { BasketflowError } from "../schemas/errors.js";
import { checkOptions, required } from "../schemas/options/check.js";
import { SUBSCRIBE_OPTIONS } from "../schemas/options/commands.js";
import type { SubscribeOptions } from "../schemas/options/types.js";
import { END_KEY } from "../schemas/wire/records.js";
import { followEarly } from "./early/early-topic.js";
import { Warner } from "./feed/warner.js";
import { warningsOf } from "./feed/warnings.js";
import { connect } from "./job/connect.js";
import { type FoundJob, findJob } from "./job/find-job.js";
import { withLifetime } from "./job/lifetime.js";
import { openFlatTable } from "./topics/flat-table.js";
import { followResults } from "./topics/follow-results.js";
import { rowsOf, topicsOf } from "./topics/names.js";
import { Notices } from "./topics/notices.js";
import { ResultsReader } from "./topics/results-reader.js";
import { readReconcilerCommit } from "./topics/stored-state.js";

export type { FoundJob };

export interface Following {
  /** Stop where the results end for now, rather than wait for more. */
  readonly untilNow?: boolean;
  /** How many windows `from: "latest"` begins with. */
  readonly latestWindows?: number;
  /** As `early`, where the job has such results. */
  readonly takesAnyEarly?: boolean;
  readonly onJob?: (job: FoundJob) => void;
  /** Each time that all the final windows there are have been taken. */
  readonly onCaughtUp?: () => void;
  /** Told about once a second of all that stand. */
  readonly onWarnings?: (warnings: readonly Warning[]) => void;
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
  options: Pick<SubscribeOptions, "job" | "from" | "item" | "early" | "toTopic"> & Following,
  signal: AbortSignal,
): Promise<Observable<TrackedWindow>> {
  const { job, toTopic, item = [], untilNow = false, onJob, take } = options;
  const { from = toTopic === undefined ? "start" : "latest" } = options;
  const found = await findJob(ports, job, untilNow ? 0 : WAIT_FOR_JOB_MS, signal);
  const { stored, settings } = found;
  const topics = topicsOf(job);
  const hasEarly = settings.options.emitEvery !== undefined;
  const early = options.early || (options.takesAnyEarly && hasEarly);
  if (early && !hasEarly) refuse(`Job "${job}" publishes no early results: run another with --emit-every.`);
  if (
    [...Object.values(topics), rowsOf(job), stored.topic, stored.source?.topic ?? ""].includes(
      toTopic as string,
    )
  )
    refuse(`Topic "${toTopic}" is the job's own, or its input: give another --to-topic.`);
  onJob?.(found);
  const writeTable = toTopic === undefined ? null : await openFlatTable(ports, toTopic, signal);
  const results = new ResultsReader(ports, topics.results, signal, settings.options);
  const start = await (from === "latest"
    ? results.latest(await lastCommittedKey(ports, job), options.latestWindows)
    : results.beginning());
  const notices = new Notices(ports, topics.notices, stored.noticesFrom ?? 0);
  const warner = new Warner(ports, notices, { name: job, settings }, signal);
  const tellWarnings = (): void => options.onWarnings?.(warningsOf(notices, { name: job, settings }));
  void warner.watch(tellWarnings);
  const [gate, caughtUp] = [new Gate(), new ReplaySubject<void>(1)];
  caughtUp.subscribe(options.onCaughtUp);

  return followResults(results, { start, untilNow, gate, onCaughtUp: () => caughtUp.next() }).pipe(
    early
      ? addEarly(caughtUp, (finalUpTo) => gate.pace(followEarly(ports, topics.early, finalUpTo, signal)))
      : identity,
    hasPValues(settings.rules) ? map(withPValues) : identity,
    followItems(item),
    trackChanges(),
    filter(({ window }) => endOf(window) > start.hiddenUpTo),
    gate.inTurn(async (update) => {
      await writeTable?.(update);
      await take?.(update);
      return update;
    }),
    concatWith(defer(() => warner.look(true).then(tellWarnings)).pipe(ignoreElements())),
  );
}

/** Empty too for a subscriber that has no right to see the job's groups. */
async function lastCommittedKey(ports: Ports, job: string): Promise<string> {
  const commit = await readReconcilerCommit(ports, job).catch(() => null);
  return commit?.finishedUpTo === Infinity ? END_KEY : (commit?.lastWindow ?? "");
}

function refuse(message: string): never {
  throw new BasketflowError("BAD_OPTION", message);
}
