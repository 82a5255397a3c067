import { type OperatorFunction, pipe, takeWhile } from "rxjs";
import type { WindowResult } from "../schemas/data/results.js";
import { endOfKey, windowKey } from "../schemas/wire/records.js";
import type { PublishedRecord } from "../schemas/wire/updates.js";
import { stateful } from "./rx/stateful.js";
import { type EditedLists, WindowParts } from "./state/window-parts.js";

/** Says that every record that the results hold for now has been given. */
export const CAUGHT_UP = "caught up";

/** A window was published that cannot be given out, as part of it, or of one before it, is missing. */
export class MissingResults extends Error {}

type Input = readonly PublishedRecord[] | typeof CAUGHT_UP;

/**
 * Puts result records together into whole windows: each once, and in order, beginning after the one whose key
 * is `after`. It completes with the job's last window.
 */
export function assembleWindows(after: string): OperatorFunction<Input, WindowResult> {
  const assemble = stateful(() => {
    const parts = new Map<string, WindowParts>();
    // WINDOW and END records, by the key of the window that they follow.
    const following = new Map<string, PublishedRecord>();
    let last = after;
    let before: EditedLists | null = null;

    function add(record: PublishedRecord): void {
      const key = windowKey(record.window);
      if (record.kind !== "END" && endOfKey(key) <= endOfKey(last)) return;
      if (record.kind === "END" || record.kind === "WINDOW") following.set(record.previous, record);
      else (parts.get(key) ?? parts.set(key, new WindowParts()).get(key))?.add(record);
    }

    function* takeWhole(): Generator<WindowResult | null> {
      for (let next = following.get(last); next !== undefined; next = following.get(last)) {
        if (next.totals === null) return yield null;
        const key = windowKey(next.window);
        const assembled = (parts.get(key) ?? new WindowParts()).assemble(next, before);
        if (assembled === null) return;
        following.delete(last);
        parts.delete(key);
        [last, before] = [key, assembled.lists];
        yield assembled.result;
      }
    }

    return {
      next(input: Input): Iterable<WindowResult | null> {
        if (input !== CAUGHT_UP) input.forEach(add);
        else if (following.size > 0) throw new MissingResults();
        return takeWhole();
      },
    };
  });
  return pipe(
    assemble,
    takeWhile((result) => result !== null),
  );
}
