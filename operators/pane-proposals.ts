import { itemsIn, listCount, type PanedLists } from "../schemas/data/item-lists.js";
import type { WindowSpec } from "../schemas/data/window.js";
import { paneAt } from "../schemas/data/window-bounds.js";
import type { MiningContext } from "./context.js";
import type { Shard } from "./hold-windows.js";
import type { NamedSlide } from "./messages.js";
import type { NamedLists, Proposal } from "./protocol.js";
import { SetMaker } from "./state/set-maker.js";

/** The items of the largest window that the reconciler keeps a copy of. */
const MOST_ITEMS = 2 ** 23;

const sets = new SetMaker();

/** The baskets that a shard has gained, in place of its itemsets. Null if it is not of that kind, or too large. */
export function proposePane(
  { settings, partitions }: MiningContext,
  partition: number,
  { end, slide }: Shard,
): Proposal | null {
  if (slide === undefined || itemsIn(slide.whole) > MOST_ITEMS / partitions) return null;
  const head = {
    baskets: listCount(slide.whole),
    localMinCount: 1,
    miner: "eclat",
    declined: "panes",
  } as const;
  return {
    kind: "proposal",
    partition,
    upTo: end,
    ...head,
    ...withAges(slide.entered(), slide, end, settings.window),
  };
}

/** Every basket of a shard that has proposed its panes, as of the window that ends at `upTo`. */
export function allPanes({ slide }: Shard, upTo: number, spec: WindowSpec): NamedLists {
  if (slide === undefined) throw new Error("asked for the panes of a window that has none");
  return withAges(slide.whole, slide, upTo, spec);
}

/** A basket's count is how many panes came after its own. An id is listed once for each of its labels. */
function withAges(lists: PanedLists, { vocabulary }: NamedSlide, end: number, spec: WindowSpec): NamedLists {
  const lastPane = spec.kind === "all" ? 0 : paneAt(spec, end - 1);
  const named = sets.make(lists, vocabulary, true);
  const counts = new Float64Array(listCount(lists)).map((_, basket) => lastPane - lists.paneOf(basket));
  return {
    lists: { starts: named.baskets.starts, items: named.baskets.items, counts },
    vocabulary: named.vocabulary,
  };
}
