import type { Writable } from "node:stream";
import type { WriteStream } from "node:tty";
import { safeText } from "../../schemas/data/safe-text.js";
import { formatDuration, formatInteger } from "./format.js";

export interface ProgressUpdate {
  /** What is being done, such as `Reading`. A new label starts the rate and the estimate afresh. */
  readonly label: string;
  readonly rows: number;
  /** The share that is done, or null when the total is unknown. */
  readonly progress: number | null;
  /** What `rows` counts, in the plural. */
  readonly unit?: string;
}

export interface Progress {
  update(update: ProgressUpdate): void;
  /** Takes the line away. Call it before anything else is printed. */
  clear(): void;
}

const REDRAW_MS = 120;
const ERASE_LINE = "\r\x1b[K";

/** One line on a terminal that redraws itself. Anywhere else, and for quick work, it writes nothing. */
export function createProgress(stream: Writable = process.stderr, now: () => number = Date.now): Progress {
  const terminal = stream as Partial<WriteStream>;
  if (!terminal.isTTY || process.env.TERM === "dumb") return { update(): void {}, clear(): void {} };
  let first: ProgressUpdate | null = null;
  let startedAt = 0;
  let drawnAt = now();
  let isShown = false;
  return {
    update(update: ProgressUpdate): void {
      const time = now();
      if (update.label !== first?.label) [first, startedAt] = [update, time];
      if (time - drawnAt < REDRAW_MS) return;
      [drawnAt, isShown] = [time, true];
      const line = describeProgress(update, first, time - startedAt);
      // A line that wrapped could not be erased.
      stream.write(ERASE_LINE + line.slice(0, (terminal.columns || 80) - 1));
    },
    clear(): void {
      if (isShown) stream.write(ERASE_LINE);
      isShown = false;
    },
  };
}

function describeProgress(update: ProgressUpdate, first: ProgressUpdate, elapsed: number): string {
  const { label, rows, progress, unit = "rows" } = update;
  const parts = [safeText(label)];
  if (progress !== null) parts.push(`${Math.floor(progress * 100)}%`);
  parts.push(`${formatInteger(rows)} ${unit}`);
  const rate = elapsed > 0 ? Math.round(((rows - first.rows) * 1000) / elapsed) : 0;
  if (rate > 0) parts.push(`${formatInteger(rate)} ${unit}/s`);
  const gained = (progress ?? 0) - (first.progress ?? 0);
  if (progress !== null && progress < 1 && gained > 0) {
    const seconds = Math.ceil(((1 - progress) * elapsed) / gained / 1000);
    parts.push(`${seconds < 60 ? `${seconds} s` : formatDuration(seconds * 1000)} left`);
  }
  return parts.join(" · ");
}
