import { identity, type MonoTypeOperatorFunction, pipe, tap } from "rxjs";
import { deriveWatermarks } from "../../operators/derive-watermarks.js";
import { mergeSources } from "../../operators/merge-sources.js";
import type { Looks, ResumePoint, RowEvent } from "../../operators/messages.js";
import { nameSessions, type SessionOptions } from "../../operators/name-sessions.js";
import { screenFuture } from "../../operators/screen-future.js";
import { formatSpan } from "../../schemas/data/window.js";
import type { Job } from "../job/job.js";
import type { Inspector } from "./inspector.js";

/** A session is worth a warning once it has held back this many windows, and has lasted this many gaps. */
const LONG_SESSION = { steps: 2, gaps: 8 };

/** Gives a partition's rows their watermarks. On a user's topic the ingesters have made those, one for each source. */
export function arrangeRows(
  job: Job,
  resume: ResumePoint,
  inspector: Inspector,
  looks: Looks,
): MonoTypeOperatorFunction<RowEvent> {
  const { settings, source } = job;
  if (source === null) {
    return pipe(
      tap(inspector.onRead),
      screenFuture(settings, resume, inspector.onFuture),
      tap(inspector.onRows),
      deriveWatermarks(settings, resume),
    );
  }
  const { window, sessionGap } = settings;
  const sessions = { resume, looks, onLate: inspector.onLate, onOldest: warnOfLongSessions(job) };
  return pipe(
    mergeSources(source.startOffsets.length, resume, looks),
    tap(inspector.onRows),
    sessionGap === null ? identity : nameSessions(window, sessionGap, sessions),
  );
}

function warnOfLongSessions({ notices, settings: { window, sessionGap } }: Job): SessionOptions["onOldest"] {
  if (window.kind === "all" || sessionGap === null) return undefined;
  const longest = Math.max(LONG_SESSION.steps * window.step, LONG_SESSION.gaps * sessionGap);
  let said: string | null = null;
  return (watermark, session) => {
    const message =
      session === null || watermark - session.start <= longest
        ? null
        : `The session of ${JSON.stringify(session.id)} has gone on since ${new Date(session.start).toISOString()} with no silence of ${formatSpan({ length: sessionGap, isDuration: true })}, and holds back every window from then on: start a job that leaves it out by --filter, or has a shorter --session-gap.`;
    // Another partition's warning is not this one's to take back.
    if (message !== null || said === notices.messages.get("session")) notices.say("session", message);
    said = message;
  };
}
