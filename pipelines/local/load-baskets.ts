import { filter, from, lastValueFrom, map, of } from "rxjs";
import { gatherBaskets } from "../../operators/gather-baskets.js";
import { isWindow, type NamedBaskets } from "../../operators/messages.js";
import { toWindowResult } from "../../operators/query/window-result.js";
import { windowBaskets } from "../../operators/window-baskets.js";
import type { Input } from "../../schemas/data/input.js";
import { ListBuilder, listCount } from "../../schemas/data/item-lists.js";
import type { WindowResult } from "../../schemas/data/results.js";
import { checkOptions, pick } from "../../schemas/options/check.js";
import { INPUT_OPTIONS, READ_OPTIONS } from "../../schemas/options/input.js";
import type { InputReport, MineOptions, ReadOptions } from "../../schemas/options/types.js";
import { openSource } from "../../sources/open-source.js";
import { withLifetime } from "../job/lifetime.js";
import { defaultThreads } from "./create-compute.js";
import { mineEachWindow } from "./mine-each-window.js";
import { prepareMining } from "./mining-context.js";
import { readRows, reportOn } from "./read-rows.js";

export interface LoadedBaskets extends NamedBaskets {
  readonly input: InputReport;
  /** The id of the basket at an index, or null where the format has none. */
  basketId(index: number): string | null;
  close(): Promise<void>;
}

/** Reads all of an input into memory, in its own order, to be mined more than once. */
export async function loadBaskets(
  input: Input,
  options: ReadOptions & { threads?: number },
): Promise<LoadedBaskets> {
  const checked = checkOptions(READ_OPTIONS, pick(options, READ_OPTIONS));
  const context = { threads: checked.threads ?? defaultThreads(), signal: options.signal };
  const source = await openSource(input, pick(checked, INPUT_OPTIONS), context);
  try {
    const none = { baskets: { ...new ListBuilder().build(), itemCount: 0 }, vocabulary: source.vocabulary };
    const loaded = await lastValueFrom(
      from(readRows(source, { timed: false, ready: async () => {}, onProgress: options.onProgress })).pipe(
        gatherBaskets(),
        windowBaskets({ kind: "all" }),
        filter(isWindow),
        map(({ load }) => load()),
      ),
      { defaultValue: none },
    );
    const report = reportOn(source, listCount(loaded.baskets), 0);
    options.onInput?.(report);
    return {
      ...loaded,
      input: report,
      basketId: (index) => source.basketId(index),
      close: () => source.close(),
    };
  } catch (error) {
    await source.close();
    throw error;
  }
}

/** Mines at least one basket as a single window. */
export function mineBaskets(named: NamedBaskets, options: MineOptions): Promise<WindowResult> {
  return lastValueFrom(
    withLifetime(options.signal, async (lifetime) =>
      of({ kind: "window" as const, window: null, load: () => named }).pipe(
        mineEachWindow(prepareMining(options, {}, lifetime).context),
        map(toWindowResult),
      ),
    ),
  );
}
