import type { BasketWindow } from "../../operators/messages.js";
import { SetMaker } from "../../operators/state/set-maker.js";
import type { Baskets } from "../../schemas/data/item-lists.js";
import { StringVocabulary, type Vocabulary } from "../../schemas/data/vocabulary.js";

/** One partition's baskets in a window, with one number for each id. */
export interface Share {
  readonly baskets: Baskets;
  readonly vocabulary: Vocabulary;
  find(id: string): number | undefined;
}

/** Copies the names too, so that the share outlives the numbers that the stream's vocabulary recycles. */
export async function loadShare(window: BasketWindow): Promise<Share> {
  const loaded = window.load();
  const items = Array.from({ length: loaded.vocabulary.size }, (_, item) => item);
  const ids = items.map((item) => loaded.vocabulary.id(item));
  const labels = await loaded.vocabulary.labels(items);
  const names = new StringVocabulary();
  const numbers = ids.map((id, item) => names.intern(id, labels[item] === id ? null : labels[item]));
  const find = (id: string): number | undefined => names.find(id);
  if (names.size === ids.length) return { baskets: loaded.baskets, vocabulary: names, find };
  // Some id came with several labels. Both numberings are in order of appearance, so `find` still holds.
  const merged = {
    offsets: loaded.baskets.offsets,
    items: loaded.baskets.items.map((item) => numbers[item]),
  };
  return { baskets: new SetMaker().make(merged, names).baskets, vocabulary: names, find };
}
