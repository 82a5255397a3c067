import { identity, type MonoTypeOperatorFunction, map } from "rxjs";
import { withPlainSpaces } from "../schemas/data/ids.js";
import type { WindowResult } from "../schemas/data/results.js";

/** Keeps the itemsets and rules that hold every one of `names`, each an id or a label. */
export function followItems(names: readonly string[]): MonoTypeOperatorFunction<WindowResult> {
  if (names.length === 0) return identity;
  const holdsAll = holdsNames(names);

  return map((result) => {
    const itemsets = [...result.itemsets].filter(({ items, labels }) => holdsAll(items, labels));
    const bySize: bigint[] = [];
    for (const { items } of itemsets) bySize[items.length - 1] = (bySize[items.length - 1] ?? 0n) + 1n;
    const rules =
      result.rules &&
      [...result.rules].filter((rule) =>
        holdsAll(rule.antecedent, rule.consequent, rule.antecedentLabels, rule.consequentLabels),
      );
    return { ...result, itemsets, rules, bySize: Array.from(bySize, (count) => count ?? 0n) };
  });
}

export function holdsNames(names: readonly string[]): (...lists: (readonly string[])[]) => boolean {
  // Names have plain spaces, and the items of an older job may not.
  const holds = (list: readonly string[], name: string): boolean =>
    list.includes(name) || (name.includes(" ") && list.some((own) => withPlainSpaces(own) === name));
  return (...lists) => names.every((name) => lists.some((list) => holds(list, name)));
}
