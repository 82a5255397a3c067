import { createPredictor } from "../../mining/rules/predict.js";
import type { Rules } from "../../schemas/data/item-lists.js";
import type { Prediction } from "../../schemas/data/results.js";
import type { LabelledWindow } from "../label-results.js";
import { ambiguousName } from "./find-items.js";

export type Predict = (given: readonly string[]) => Prediction[];

/** Predicts from a window's rules, for items given by id or label. One that is in no rule is passed over. */
export function predictorFor({
  baskets,
  rules,
  ids,
  labels,
}: Pick<LabelledWindow, "baskets" | "rules" | "ids" | "labels">): Predict {
  const predict = createPredictor(rules as Rules, baskets);
  const itemsByName = new Map<string, number[]>();
  for (const [item, label] of labels.entries())
    itemsByName.set(label, [...(itemsByName.get(label) ?? []), item]);
  for (const [item, id] of ids.entries()) itemsByName.set(id, [item]);

  function itemsCalled(name: string): number[] {
    const items = itemsByName.get(name) ?? [];
    if (items.length > 1)
      throw ambiguousName(
        name,
        items.map((item) => ids[item]),
      );
    return items;
  }

  return (given) =>
    predict([...new Set(given.flatMap(itemsCalled))]).map(({ item, confidence, lift, because }) => ({
      item: ids[item],
      label: labels[item],
      confidence,
      lift,
      because: because.map((cause) => ids[cause]),
    }));
}
