import { concatMap, defer, filter, from, identity, type Observable, tap } from "rxjs";
import { gatherBaskets } from "../operators/gather-baskets.js";
import { groupBaskets } from "../operators/group-baskets.js";
import type { LabelledWindow } from "../operators/label-results.js";
import { type BasketWindow, isWindow } from "../operators/messages.js";
import { toWindowResult } from "../operators/query/window-result.js";
import { Gate } from "../operators/rx/gate.js";
import { changeTracker } from "../operators/track-changes.js";
import { windowBaskets } from "../operators/window-baskets.js";
import type { Input } from "../schemas/data/input.js";
import type { TrackedWindow, WindowResult } from "../schemas/data/results.js";
import { assertWindowFitsClock } from "../schemas/data/window.js";
import { pick } from "../schemas/options/check.js";
import { INPUT_OPTIONS } from "../schemas/options/input.js";
import type { MineOptions } from "../schemas/options/types.js";
import { openSource } from "../sources/open-source.js";
import { withLifetime } from "./job/lifetime.js";
import { windowMiner } from "./local/mine-each-window.js";
import { type Purpose, prepareMining } from "./local/mining-context.js";
import { readRows, reportOn } from "./local/read-rows.js";

/** The whole pipeline in one process. Nothing more is read or mined until `take` is done with a window. */
export function mineInput<T>(
  input: Input,
  options: MineOptions,
  purpose: Purpose,
  take: (mined: LabelledWindow, window: BasketWindow) => T | Promise<T>,
): Observable<T> {
  return withLifetime(options?.signal, async (lifetime) => {
    const { context, checked, threads } = prepareMining(options, purpose, lifetime);
    const spec = context.settings.window;
    let readingSince = performance.now();
    const source = lifetime.own(
      await openSource(input, pick(checked, INPUT_OPTIONS), { threads, signal: lifetime.signal }),
    );
    assertWindowFitsClock(spec, source.clock);

    const [mining, mine] = [new Gate(), windowMiner(context)];
    const tally = { baskets: 0, leftOut: 0 };
    const stopReading = (): void => options.onStage?.("read", (performance.now() - readingSince) / 1000);
    const ready = async (): Promise<void> => {
      stopReading();
      await mining.emptied();
      readingSince = performance.now();
    };

    return from(readRows(source, { timed: spec.kind !== "all", ready, onProgress: options.onProgress })).pipe(
      spec.kind === "all" ? gatherBaskets() : groupBaskets(spec),
      tap((event) => {
        if (event.kind === "baskets") tally.baskets += event.ids.length;
      }),
      windowBaskets(spec, (leftOut) => {
        tally.leftOut += leftOut;
      }),
      tap({
        complete: () => {
          stopReading();
          options.onInput?.(reportOn(source, tally.baskets, tally.leftOut));
        },
      }),
      filter(isWindow),
      mining.inTurn((window) => mine(window).pipe(concatMap(async (mined) => take(mined, window)))),
    );
  });
}

export type MinedResult = WindowResult & Partial<Pick<TrackedWindow, "changes">>;

/** The same, with each window as users see it. */
export function mineWindows(
  input: Input,
  options: MineOptions,
  purpose: Purpose = {},
  take: (result: MinedResult) => void | Promise<void> = () => {},
): Observable<MinedResult> {
  return defer(() => {
    const track = options?.changes ? changeTracker<WindowResult>() : identity<WindowResult>;
    return mineInput(input, options, purpose, async (mined) => {
      const result = track(toWindowResult(mined));
      await take(result);
      return result;
    });
  });
}
