import type { OperatorFunction } from "rxjs";
import type { MiningContext } from "./context.js";
import type { MinedWindow } from "./mine-windows.js";
import type { AtStage } from "./protocol.js";
import { eachWindow } from "./rx/each-window.js";

/** A window's results as integers, which `ids` and `labels` name. */
export interface LabelledWindow extends Omit<MinedWindow, "kind" | "vocabulary"> {
  readonly kind: "labelled";
  readonly ids: readonly string[];
  readonly labels: readonly string[];
}

/** Looks up the names of a window's frequent items, which are the only ones that need any. */
export function labelResults({
  settings,
  inStage,
}: MiningContext): OperatorFunction<AtStage<MinedWindow>, AtStage<LabelledWindow>> {
  return eachWindow("mined", async ({ vocabulary, ...mined }: MinedWindow): Promise<LabelledWindow> => {
    const items = Array.from({ length: settings.mining.countOnly ? 0 : vocabulary.size }, (_, item) => item);
    const labels = items.length === 0 ? [] : await inStage("label", () => vocabulary.labels(items));
    return { ...mined, kind: "labelled", ids: items.map((item) => vocabulary.id(item)), labels };
  });
}
