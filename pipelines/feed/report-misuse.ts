import type { Warning } from "../../schemas/data/status.js";
import type { Job } from "../job/job.js";
import { findSpread } from "./warnings.js";

const KINDS = [
  "spread",
  "seconds",
  "microseconds",
  "untimed",
  "stuck",
  "session",
  "itemless",
  "retractions",
  "lost",
] as const;
// A count of bad rows stands for good, but its alert should end once they stop coming.
const FRESH_MS = 3_600_000;

/** Gives a function to be told of the warnings that stand, which keeps the gauge for the alert. */
export function reportMisuse({
  metrics,
  notices,
  ports,
}: Job): (standing: Map<Warning["kind"], number>) => void {
  let hasNotedStrays = false;
  return (standing) => {
    for (const kind of KINDS) {
      const changedAt = standing.get(kind);
      const isFresh =
        changedAt !== undefined &&
        (kind === "stuck" || kind === "session" || ports.clock.now() - changedAt < FRESH_MS);
      metrics.misuse.set({ kind }, Number(isFresh));
    }
    // The samples move on, and those who look later must still be told.
    const spread = notices.messages.has("spread") ? null : findSpread(notices);
    if (spread !== null) notices.post({ kind: "spread", message: spread });
    if (hasNotedStrays || !notices.hasStrays) return;
    hasNotedStrays = true;
    ports.log.info(
      "Rows are not placed by the murmur2 hash of their basket's id, so only a sample of baskets is checked for being whole.",
    );
  };
}
