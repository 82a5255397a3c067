import { type ItemLists, listCount, withRoom } from "../../schemas/data/item-lists.js";
import { subsetOf, type Vocabulary } from "../../schemas/data/vocabulary.js";
import type { NamedBaskets } from "../messages.js";

/**
 * Turns lists into sets, with items numbered afresh in order of appearance. A window then costs what it
 * holds, however large the vocabulary, and its numbers do not depend on what came before it.
 */
export class SetMaker {
  /** An item's new number plus one; all zero between calls. */
  private numberOf: Int32Array = new Int32Array(0);

  make(lists: ItemLists, vocabulary: Vocabulary, isApart: boolean = false): NamedBaskets {
    this.numberOf = withRoom(this.numberOf, vocabulary.size);
    const { numberOf } = this;
    const { starts: from, items: source } = lists;
    const count = listCount(lists);
    const starts = new Int32Array(count + 1);
    const items = new Int32Array(from[count] - from[0]);
    const originals = new Int32Array(Math.min(items.length, vocabulary.size));
    const lastBasket = new Int32Array(originals.length).fill(-1);
    const excerpt = vocabulary.excerpt?.(originals.length, isApart);
    let used = 0;
    let seen = 0;
    for (let basket = 0; basket < count; basket++) {
      for (let at = from[basket], end = from[basket + 1]; at < end; at++) {
        let item = numberOf[source[at]] - 1;
        if (item < 0) {
          item = excerpt === undefined ? seen : excerpt.add(source[at]);
          originals[seen++] = source[at];
          numberOf[source[at]] = item + 1;
        }
        if (lastBasket[item] !== basket) items[used++] = item;
        lastBasket[item] = basket;
      }
      starts[basket + 1] = used;
    }
    for (let item = 0; item < seen; item++) numberOf[originals[item]] = 0;
    const own = excerpt?.finish() ?? subsetOf(vocabulary, originals.subarray(0, seen));
    return { baskets: { starts, items: items.subarray(0, used), itemCount: own.size }, vocabulary: own };
  }
}
