import { createPredictor } from "../../mining/rules/predict.js";
import { withPlainSpaces } from "../../schemas/data/ids.js";
import type { Rules } from "../../schemas/data/item-lists.js";
import type { Prediction } from "../../schemas/data/results.js";
import type { LabelledWindow } from "../label-results.js";
import { ambiguousName } from "./find-items.js";

export type Predict<Shown> = (given: readonly string[]) => Shown[];
/** Asked once for each prediction, however often that is made. */
export type Show<Shown> = (prediction: Prediction) => Shown;

/** Predicts from a window's rules, for items given by id or label. One that is in no rule is passed over. */
export function predictorFor<Shown>(
  { baskets, rules, ids, labels }: Pick<LabelledWindow, "baskets" | "rules" | "ids" | "labels">,
  show: Show<Shown>,
): Predict<Shown> {
  const predict = createPredictor(rules as Rules, baskets, ({ item, confidence, lift, because }) =>
    show({
      item: ids[item],
      label: labels[item],
      confidence,
      lift,
      because: because.map((cause) => ids[cause]),
    }),
  );
  const itemsByName = new Map<string, number[]>();
  for (const [item, label] of labels.map(withPlainSpaces).entries())
    itemsByName.set(label, [...(itemsByName.get(label) ?? []), item]);
  for (const [item, id] of ids.entries()) itemsByName.set(withPlainSpaces(id), [item]);

  function itemCalled(name: string): number {
    const items = itemsByName.get(name);
    if (items === undefined) return -1;
    if (items.length === 1) return items[0];
    throw ambiguousName(
      name,
      items.map((item) => ids[item]),
    );
  }

  return (given) => predict(given.map(itemCalled));
}
