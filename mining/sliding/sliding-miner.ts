import { itemsIn, listCount, type PanedLists } from "../../schemas/data/item-lists.js";
import { Allowance } from "./allowance.js";
import { ItemsetTrie } from "./itemset-trie.js";

/** A window, as one step on from the one before it. */
export interface Slide {
  /** The same for all the windows of one stream, which `index` numbers. */
  readonly stream: object;
  readonly index: number;
  /** The baskets of earlier panes have left. */
  readonly firstPane: number;
  readonly entered: () => PanedLists;
  readonly whole: PanedLists;
}

/** A window's itemsets, from the count that was asked for up. Good until the miner's next call. */
export type Counted = Pick<ItemsetTrie, "list" | "countBySize" | "highestCount">;

/** Work that stops now and then, so that its caller can see to other things. */
export type Paused<Result> = Generator<void, Result>;

/** A threshold that is a share moves with every window, and the floor keeps a little under it. */
const FLOOR_SHARE = 0.9;
/** A new trie ranks the items anew, and holds nothing stale. It is due once the log has grown so many times. */
const GROWTH_TO_REBUILD = 4;
const SMALL_LOG = 4096;
/** About 100 MB. */
const MOST_EXTENSIONS = 2 ** 22;
const STEPS_BETWEEN_PAUSES = 2 ** 20;

class TooCostly extends Error {}

/** Finds each window's frequent itemsets from those of the last, for as long as that is cheaper than from nothing. */
export class SlidingMiner {
  private trie: ItemsetTrie | null = null;
  private last: Pick<Slide, "stream" | "index" | "firstPane"> | null = null;
  /** The places of each pane's baskets. */
  private readonly panes: Map<number, number[]> = new Map();
  private rebuildAt: number = 0;
  private stepsUnpaused: number = 0;

  /** `isSteady` says that the threshold never changes. */
  constructor(
    private readonly maxSize: number,
    private readonly isSteady: boolean,
    private readonly allowance: Allowance = new Allowance(),
  ) {}

  /** Moves on to a window, or gives null if it should be mined from nothing. */
  *slide(slide: Slide, minCount: number): Paused<Counted | null> {
    const { last, allowance } = this;
    const { stream, index, firstPane, whole } = slide;
    this.last = { stream, index, firstPane };
    if (last?.stream !== stream || last.index + 1 !== index) this.trie = null;
    allowance.earn(itemsIn(whole), this.trie !== null);
    if (this.trie === null && !allowance.mayTry()) return null;
    return yield* this.orNull(this.update(slide, last?.firstPane ?? firstPane, minCount));
  }

  /** The same window again, at a lower count. */
  lowerTo(minCount: number): Paused<Counted | null> {
    return this.orNull(this.settle(this.trie as ItemsetTrie, minCount));
  }

  private *orNull(work: Paused<Counted>): Paused<Counted | null> {
    try {
      return yield* work;
    } catch (error) {
      this.trie = null;
      this.panes.clear();
      this.allowance.giveUp();
      if (error instanceof TooCostly) return null;
      throw error;
    }
  }

  private *update(slide: Slide, lastFirstPane: number, minCount: number): Paused<Counted> {
    const { firstPane, whole } = slide;
    const { panes } = this;
    // Windows with no basket are passed over, and then all that was here has left.
    const isNew =
      this.trie === null || this.trie.log.length > this.rebuildAt || firstPane > lastFirstPane + 1;
    if (isNew) {
      this.trie = new ItemsetTrie(whole, this.maxSize, this.floorFor(minCount), this.trie?.extensionCount);
      this.rebuildAt = Math.max(SMALL_LOG, GROWTH_TO_REBUILD * (itemsIn(whole) + listCount(whole)));
      panes.clear();
    }
    const trie = this.trie as ItemsetTrie;
    trie.setFloor(Math.max(trie.floor, this.floorFor(minCount)));
    for (const place of panes.get(firstPane - 1) ?? []) {
      trie.remove(place);
      if (this.pay(trie)) yield;
    }
    panes.delete(firstPane - 1);
    const entered = isNew ? whole : slide.entered();
    for (let basket = 0; basket < listCount(entered); basket++) {
      const [place, pane] = [trie.add(entered, basket), entered.paneOf(basket)];
      if (firstPane > -Infinity && panes.get(pane)?.push(place) === undefined) panes.set(pane, [place]);
      if (this.pay(trie)) yield;
    }
    return yield* this.settle(trie, minCount);
  }

  private *settle(trie: ItemsetTrie, minCount: number): Paused<Counted> {
    if (minCount < trie.floor) trie.setFloor(this.floorFor(minCount));
    while (trie.promoteNext()) if (this.pay(trie)) yield;
    this.pay(trie);
    return trie;
  }

  private floorFor(minCount: number): number {
    return this.isSteady ? minCount : Math.ceil(FLOOR_SHARE * minCount);
  }

  /** Pays for the work so far, and says whether a pause is due. */
  private pay(trie: ItemsetTrie): boolean {
    if (!this.allowance.spend(trie.steps) || trie.extensionCount > MOST_EXTENSIONS) throw new TooCostly();
    this.stepsUnpaused += trie.steps;
    trie.steps = 0;
    if (this.stepsUnpaused < STEPS_BETWEEN_PAUSES) return false;
    this.stepsUnpaused = 0;
    return true;
  }
}
