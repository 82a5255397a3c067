import { Subject } from "rxjs";
import { endOf } from "../../operators/messages.js";
import { type About, latestOf, type WindowEntry } from "../../schemas/data/served.js";
import type { ShownWindow } from "./shown-window.js";

/** Older windows go sooner if the itemsets and rules of them all would pass this. */
const MOST_ROWS = 3_000_000;

/** All that the server answers from: the latest windows, and how their source stands. */
export class Board {
  /** Oldest first. */
  windows: readonly ShownWindow[] = [];
  latest: ShownWindow | undefined;
  readonly updates: Subject<WindowEntry> = new Subject();
  about: Omit<About, "warnings"> = { title: "", clock: "position", hasRules: true, hasEnded: false };
  /** The latest message of each kind. */
  readonly warnings: Map<string, string> = new Map();
  /** Whether it has all that there was at its start. */
  hasCaughtUp: boolean = false;
  /** Why the windows may be out of date, or null. */
  trouble: () => string | null = () => null;

  /** `keep` counts the final windows. A job shows only a few that are open. */
  constructor(readonly keep: number) {}

  /** It takes the place of the window with the same end. */
  show(shown: ShownWindow): void {
    const end = endOf(shown.entry.window);
    const windows = this.windows.filter(({ entry }) => endOf(entry.window) !== end);
    windows.splice(windows.findLastIndex(({ entry }) => endOf(entry.window) < end) + 1, 0, shown);
    let rows = windows.reduce((sum, one) => sum + one.rows, 0);
    while (windows[this.keep]?.entry.final || (rows > MOST_ROWS && windows.length > 1))
      rows -= (windows.shift() as ShownWindow).rows;
    this.hold(windows);
    if (windows.includes(shown)) this.updates.next(shown.entry);
  }

  /** For a source that has begun again. Only what differs from before is an update. */
  replaceWith(windows: readonly ShownWindow[]): void {
    const known = new Set(this.windows.map(({ entry }) => JSON.stringify(entry)));
    this.hold(windows);
    for (const { entry } of windows) if (!known.has(JSON.stringify(entry))) this.updates.next(entry);
  }

  private hold(windows: readonly ShownWindow[]): void {
    const latest = latestOf(windows.map(({ entry }) => entry));
    this.windows = windows;
    this.latest = windows.find(({ entry }) => entry === latest);
  }
}
