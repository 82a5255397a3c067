import { setTimeout as sleep } from "node:timers/promises";
import { predictorOfResult } from "../../operators/query/predict-from-result.js";
import type { RuleSettings } from "../../schemas/data/mining.js";
import type { TrackedWindow } from "../../schemas/data/results.js";
import { messageOf } from "../../schemas/errors.js";
import { checkOptions } from "../../schemas/options/check.js";
import { KAFKA_OPTIONS } from "../../schemas/options/connection.js";
import type { KafkaOptions } from "../../schemas/options/types.js";
import { connect } from "../job/connect.js";
import { withLifetime } from "../job/lifetime.js";
import { type FoundJob, subscriber } from "../subscribe.js";
import { Board } from "./board.js";
import { ShownWindow } from "./shown-window.js";

const RETRY_MS = 5000;

export interface FromJob {
  readonly job: string;
  readonly options: KafkaOptions;
  readonly onReady: () => void;
}

/** Follows a job onto the board. Once that has worked, no fault ends it: the board says what is wrong, and it tries again. */
export async function showJob(
  board: Board,
  { job, options, onReady }: FromJob,
  signal: AbortSignal,
): Promise<void> {
  board.about = { ...board.about, title: job };
  for (let said = ""; ; await sleep(RETRY_MS, null, { signal })) {
    try {
      return await followOnce(board, { job, options, onReady }, signal);
    } catch (error) {
      if (!board.hasCaughtUp || signal.aborted) throw error;
      const message = `The job cannot be followed. ${messageOf(error)}`;
      board.trouble = () => message;
      if (message !== said) options.onLog?.({ level: "warn", message, fields: {} });
      said = message;
    }
  }
}

async function followOnce(
  board: Board,
  { job, options, onReady }: FromJob,
  signal: AbortSignal,
): Promise<void> {
  // The board keeps what it has until this one has caught up.
  let target = new Board(board.keep);
  let found: FoundJob;

  function catchUp(isReachable: () => boolean): void {
    if (target === board) return;
    const { clock, timeZone, settings } = found;
    board.about = { title: job, clock, timeZone, hasRules: settings.rules !== null, hasEnded: false };
    board.replaceWith(target.windows);
    board.trouble = () => (isReachable() ? null : "Kafka cannot be reached.");
    target = board;
    onReady();
  }

  const take = (update: TrackedWindow): void =>
    target.show(
      new ShownWindow(update, (show) =>
        predictorOfResult(update, found.settings.rules as RuleSettings, show),
      ),
    );

  await withLifetime(signal, async (lifetime) => {
    const kafka = await connect(checkOptions(KAFKA_OPTIONS, options), lifetime, "service");
    return subscriber(
      kafka,
      {
        from: "latest",
        ...{ job, latestWindows: board.keep, takesAnyEarly: true, take },
        onJob: (one) => (found = one),
        onCaughtUp: () => catchUp(kafka.isReachable),
        onWarnings(warnings) {
          board.warnings.clear();
          for (const { kind, message } of warnings) board.warnings.set(kind, message);
        },
      },
      lifetime.signal,
    );
  }).forEach(() => {});
  catchUp(() => true);
  board.about = { ...board.about, hasEnded: true };
  board.trouble = () => null;
}
