import { catchError, defer, filter, from, mergeMap, type Observable, tap } from "rxjs";
import { assembleWindows, CAUGHT_UP, MissingResults } from "../../operators/assemble-windows.js";
import { endOf } from "../../operators/messages.js";
import type { Gate } from "../../operators/rx/gate.js";
import type { WindowResult } from "../../schemas/data/results.js";
import { BasketflowError, isLoss } from "../../schemas/errors.js";
import { endOfKey, windowKey } from "../../schemas/wire/records.js";
import type { ResultsReader, Start } from "./results-reader.js";

export interface Following {
  readonly start: Start;
  readonly untilNow: boolean;
  /** Nothing more is fetched until it is empty. */
  readonly gate: Gate;
  readonly onCaughtUp: () => void;
}

/** A job's final windows from `start` on: each once, whole and in order. */
export function followResults(
  results: ResultsReader,
  { start, untilNow, gate, onCaughtUp }: Following,
): Observable<WindowResult> {
  let last = start.after;
  let hasGiven = false;
  let lastMissed: string | null = null;

  function windowsFrom({ offset, after }: Start): Observable<WindowResult> {
    return defer(() => gate.pace(results.records(offset, untilNow))).pipe(
      tap((records) => records === CAUGHT_UP && onCaughtUp()),
      assembleWindows(after),
      filter(({ window }) => endOf(window) > endOfKey(last)),
      tap(({ window }) => {
        [last, hasGiven] = [windowKey(window), true];
      }),
      catchError((error) => from(startAgain(error)).pipe(mergeMap(windowsFrom))),
    );
  }

  /** The records of a reconciler that was replaced can lie far apart, and then only the whole log has them all. */
  async function startAgain(error: unknown): Promise<Start> {
    const isMissing = error instanceof MissingResults;
    if (!isMissing && !(results.isTrimmed && isLoss(error))) throw error;
    if (isMissing && lastMissed === last) throw resultsLost(results);
    if (isMissing) lastMissed = last;
    const again = await results.following(last);
    if (again !== null) return again;
    if (hasGiven || !results.isTrimmed) throw resultsLost(results);
    const oldest = await results.beginning();
    last = oldest.after;
    return oldest;
  }

  return windowsFrom(start);
}

function resultsLost({ topic, isTrimmed }: ResultsReader): BasketflowError {
  return new BasketflowError(
    "RECORDS_LOST",
    isTrimmed
      ? `The next window was removed from topic "${topic}" before it was read, as the job runs with --keep-windows: subscribe again to get those that are kept.`
      : `Topic "${topic}" has lost part of a window to retention or a deletion: try --from latest, or run the job under a new name.`,
  );
}
