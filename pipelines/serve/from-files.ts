import { basename } from "node:path";
import type { LabelledWindow } from "../../operators/label-results.js";
import { predictorFor } from "../../operators/query/predictor.js";
import { toWindowResult } from "../../operators/query/window-result.js";
import { changeTracker } from "../../operators/track-changes.js";
import type { Input } from "../../schemas/data/input.js";
import type { Rules } from "../../schemas/data/item-lists.js";
import type { WindowResult } from "../../schemas/data/results.js";
import { timingOf } from "../../schemas/data/time.js";
import { CONFIDENCE } from "../../schemas/options/rules.js";
import type { InputReport, MineOptions } from "../../schemas/options/types.js";
import type { Lifetime } from "../job/lifetime.js";
import { loadBaskets } from "../local/load-baskets.js";
import { prepareMining } from "../local/mining-context.js";
import { mineInput } from "../mine.js";
import type { Board } from "./board.js";
import { growingWindow, windowPacer } from "./pacing.js";
import { ShownWindow } from "./shown-window.js";

export interface FromFiles {
  readonly input: Input;
  readonly options: MineOptions;
  /** Rows a second. */
  readonly rate: number | undefined;
  readonly onReady: () => void;
}

/** Mines an input onto the board, with the rules of `rules` and the predictions of `predict`. */
export async function showFiles(
  board: Board,
  { input, options, rate, onReady }: FromFiles,
  lifetime: Lifetime,
): Promise<void> {
  const { signal } = lifetime;
  const paths = [input].flat().filter((path) => typeof path === "string");
  board.about = {
    ...board.about,
    title: paths.map((path) => basename(path)).join(", ") || "baskets",
    ...timingOf(options),
  };
  const onInput = (report: InputReport): void => {
    for (const warning of warningsIn(report)) board.warnings.set(warning, warning);
    options.onInput?.(report);
  };
  const mining = {
    ...options,
    minConfidence: options.minConfidence ?? CONFIDENCE.rules.default,
    signal,
    onInput,
  };
  const purpose = {
    caller: "must respond",
    predictsAt: options.minConfidence ?? CONFIDENCE.predict.default,
  } as const;
  const track = changeTracker<WindowResult>();
  const show = (mined: LabelledWindow, final: boolean): void => {
    board.show(
      new ShownWindow(track({ ...toWindowResult(mined), final }), (line) =>
        predictorFor({ ...mined, rules: mined.predicting as Rules }, line),
      ),
    );
  };

  const { context } = prepareMining(mining, purpose, lifetime);
  const spec = context.settings.window;
  // Input that may never end, or that is paced, is worth watching from its start.
  const mayNotEnd = paths.includes("-") || !(typeof input === "string" || Array.isArray(input));
  if (rate !== undefined || mayNotEnd) onReady();
  if (rate !== undefined && spec.kind === "all") {
    const named = lifetime.own(await loadBaskets(input, mining));
    for await (const step of growingWindow(named, context, rate, signal)) {
      board.warnings.delete("so far");
      if (typeof step === "string") board.warnings.set("so far", step);
      else show(step.mined, step.isLast);
    }
  } else {
    const waitFor = windowPacer(spec, rate, signal);
    await mineInput(input, mining, purpose, async (mined, { rows = 0 }) => {
      await waitFor(rows);
      show(mined, true);
    }).forEach(() => {});
  }
  board.about = { ...board.about, hasEnded: true };
  onReady();
}

function warningsIn({ warnings, skippedRows, leftOut }: InputReport): string[] {
  return [
    ...warnings,
    ...(skippedRows > 0 ? [`Bad rows were skipped: ${skippedRows}.`] : []),
    ...(leftOut > 0 ? [`Baskets with no time, or between windows, were left out: ${leftOut}.`] : []),
  ];
}
