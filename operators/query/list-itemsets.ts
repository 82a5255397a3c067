import { noItemsets } from "../../mining/counting/lists.js";
import type { Search } from "../../mining/tasks.js";
import type { Itemsets } from "../../schemas/data/item-lists.js";
import { subsetOf, type Vocabulary } from "../../schemas/data/vocabulary.js";
import { isFoundInTurn } from "../../schemas/options/settings.js";
import type { MiningContext, NamedWindow } from "../context.js";
import type { CountedWindow } from "../reconcile-counts.js";
import type { FramedQuery } from "./frame-query.js";
import { type Selection, selectItemsets } from "./select-itemsets.js";

/** Selects a window's itemsets. They go to the context's outlet if it has one, and otherwise come back in order. */
export async function listItemsets(
  framed: FramedQuery,
  { window, baskets, summary: earlier }: CountedWindow,
  context: MiningContext,
): Promise<Selection & { readonly itemsets: Itemsets; readonly vocabulary: Vocabulary }> {
  const { outlet, compute, settings } = context;
  const { vocabulary } = framed;
  async function named(approximate: boolean): Promise<NamedWindow> {
    const items = Array.from({ length: vocabulary.size }, (_, item) => item);
    const labels = items.length === 0 ? [] : await vocabulary.labels(items);
    return { window, baskets, approximate, ids: items.map((item) => vocabulary.id(item)), labels };
  }

  let isGivenOut = false;
  const search = async (wanted: Search): ReturnType<typeof compute.search> => {
    if (outlet === undefined || !isFoundInTurn(settings.mining)) return compute.search(wanted);
    isGivenOut = true;
    return outlet.search(wanted, await named(false));
  };
  const selection = await selectItemsets(framed, earlier, { ...context, compute: { ...compute, search } });
  const listed = { ...selection.mined.itemsets, families: selection.mined.families };
  if (!isGivenOut && outlet?.pour === undefined)
    return { ...selection, vocabulary, itemsets: await compute.run("sortItemsets", listed) };
  if (!isGivenOut) outlet?.pour?.(listed, await named(selection.summary.plan === "sample"));
  return { ...selection, itemsets: noItemsets(), vocabulary: subsetOf(vocabulary, []) };
}
