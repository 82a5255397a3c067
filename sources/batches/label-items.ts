import type { InputSummary, Source } from "../../schemas/data/input.js";
import type { Vocabulary } from "../../schemas/data/vocabulary.js";
import type { Labels } from "../formats/labels.js";

/** `source` with these names, which outrank its own. */
export function labelItems(source: Source, { path, names, warnings }: Labels): Source {
  const own = source.vocabulary;
  const vocabulary: Vocabulary = {
    get size(): number {
      return own.size;
    },
    id: (item) => own.id(item),
    labels: async (items) =>
      (await own.labels(items)).map((label, at) => names.get(own.id(items[at])) ?? label),
  };
  let [looked, hasMatch] = [0, false];
  return {
    ...source,
    vocabulary,
    summary(): InputSummary {
      while (!hasMatch && looked < own.size) hasMatch = names.has(own.id(looked++));
      const summary = source.summary();
      const unused =
        hasMatch || own.size === 0 ? [] : [`no id in ${path} is that of an item, so --labels named none`];
      return { ...summary, warnings: [...summary.warnings, ...warnings, ...unused] };
    },
  };
}
