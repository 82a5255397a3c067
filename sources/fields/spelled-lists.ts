import { holdsLists } from "../detect/column-shapes.js";
import type { Fields } from "./choose-fields.js";
import { depthOf, type Step } from "./paths.js";
import type { Roots } from "./row-picker.js";

/** Whether the sample's items are texts that spell lists, such as `['tea', 'jam']`. */
export function spellsLists(
  { item, itemSeparator, label, words }: Fields,
  sample: readonly Roots[],
): boolean {
  if (depthOf(item) > 0 || (itemSeparator ?? label ?? words) !== null) return false;
  const fieldOf = (value: unknown, step: Step): unknown => (value as Record<Step, unknown> | null)?.[step];
  const values = sample.map((roots) => item.legs[0].reduce(fieldOf, roots[item.root]));
  return holdsLists({ name: item.text, cells: values.filter((value) => typeof value === "string") });
}

export function asLists(fields: Fields): Fields {
  return { ...fields, item: { ...fields.item, legs: [...fields.item.legs, []] } };
}
