import { type ItemLists, type Itemsets, withRoom } from "../../schemas/data/item-lists.js";
import { highestOf } from "../counting/lists.js";
import { BasketLog, NOTHING } from "./basket-log.js";
import { Extensions } from "./extensions.js";

const ROOT = 0;

/** Itemsets whose items come in any order, and in which item `i` stands for `originals[i]`. */
export interface Frequent {
  readonly itemsets: Itemsets;
  readonly originals: Int32Array;
}

/**
 * Exact counts that follow baskets as they come and go. Each node is an itemset, rarest item first, and counts its
 * extensions by one commoner item. An extension that reaches the `floor` becomes a node, so once `promoteNext` has
 * no more to do, every itemset with that count is one. A node stays a node, so that none flaps at the threshold.
 */
export class ItemsetTrie {
  /** The work done so far, in look-ups or their like. */
  steps: number = 0;
  readonly log: BasketLog;
  /** An extension's count, or for one that has become a node, the complement of that node. */
  private readonly extensions: Extensions;
  private nodes: number = 1;
  private parents: Int32Array = new Int32Array(64);
  private lastRanks: Int32Array = new Int32Array(64);
  private sizes: Int32Array = new Int32Array(64);
  private counts: Int32Array = new Int32Array(64);
  /** The extensions that have reached the floor, as node and rank in turn. */
  private due: number[] = [];
  /** By rank, in the last list. */
  private numberOf: Int32Array = new Int32Array(0);

  constructor(
    sample: ItemLists,
    private readonly maxSize: number,
    public floor: number,
    expectedExtensions: number = 0,
  ) {
    this.extensions = new Extensions(expectedExtensions);
    this.log = new BasketLog(sample);
  }

  get extensionCount(): number {
    return this.extensions.size;
  }

  /** Returns the basket's place, for `remove`. */
  add(lists: ItemLists, index: number): number {
    const place = this.log.add(lists, index);
    this.steps += this.log.length - place;
    this.count(ROOT, place, 1);
    return place;
  }

  /** Not between an `add` and its promotions, or an extension could fall due twice. */
  remove(place: number): void {
    this.count(ROOT, place, -1);
    this.log.remove(place);
  }

  setFloor(floor: number): void {
    if (floor < this.floor) {
      this.due = this.extensions.withAtLeast(floor);
      this.steps += this.extensions.size >> 1;
    }
    this.floor = floor;
  }

  /** Makes a node of one extension that is due, from the baskets that hold it. False if there is none. */
  promoteNext(): boolean {
    if (this.due.length === 0) return false;
    const [rank, parent] = [this.due.pop() as number, this.due.pop() as number];
    const node = this.addNode(parent, rank);
    if (this.sizes[node] >= this.maxSize) return true;
    const ranks: number[] = [];
    for (let at = node; at !== ROOT; at = this.parents[at]) ranks.unshift(this.lastRanks[at]);
    this.steps += 2 * this.log.counts[ranks[0]];
    this.log.forEachHolding(ranks, (place) => this.count(node, place, 1));
    return true;
  }

  /** The itemsets with at least `minCount`, which is not under the floor. */
  list(minCount: number): Frequent {
    const { nodes, parents, lastRanks, sizes, counts } = this;
    const frequent = new Int32Array(nodes);
    let [listed, used, ranks] = [0, 0, 0];
    for (let node = 1; node < nodes; node++) {
      if (counts[node] < minCount) continue;
      frequent[listed++] = node;
      used += sizes[node];
    }
    this.numberOf = withRoom(this.numberOf, this.log.items.length);
    const { numberOf } = this;
    const originals = new Int32Array(listed);
    for (let list = 0; list < listed; list++) {
      if (sizes[frequent[list]] > 1) continue;
      numberOf[lastRanks[frequent[list]]] = ranks;
      originals[ranks++] = this.log.items[lastRanks[frequent[list]]];
    }
    const found = {
      starts: new Int32Array(listed + 1),
      items: new Int32Array(used),
      counts: new Float64Array(listed),
    };
    for (let list = 0, to = 0; list < listed; found.starts[++list] = to) {
      for (let at = frequent[list]; at !== ROOT; at = parents[at])
        found.items[to++] = numberOf[lastRanks[at]];
      found.counts[list] = counts[frequent[list]];
    }
    this.steps += (nodes >> 2) + 2 * used;
    return { itemsets: found, originals: originals.subarray(0, ranks) };
  }

  /** How many of them have 1 item, 2 items and so on. */
  countBySize(minCount: number): number[] {
    const { nodes, sizes, counts } = this;
    const bySize: number[] = [];
    for (let node = 1; node < nodes; node++)
      if (counts[node] >= minCount) bySize[sizes[node] - 1] = (bySize[sizes[node] - 1] ?? 0) + 1;
    this.steps += nodes >> 2;
    return bySize;
  }

  highestCount(): number {
    const { nodes, counts, log } = this;
    let highest = 0;
    for (let node = 1; node < nodes; node++) if (counts[node] > highest) highest = counts[node];
    if (highest >= this.floor) return highest;
    this.steps += log.items.length >> 3;
    return highestOf(log.counts);
  }

  /** Adds `change` to all that extends `node` by the items of a basket from `place` on. */
  private count(node: number, place: number, change: number): void {
    const { ranks } = this.log;
    const { extensions } = this;
    let at = place;
    for (; ranks[at] !== NOTHING; at++) {
      const cell = extensions.placeOf(node, ranks[at]);
      const known = extensions.cells[cell];
      if (known < 0) {
        this.counts[~known] += change;
        if (this.sizes[~known] < this.maxSize) this.count(~known, at + 1, change);
        continue;
      }
      extensions.cells[cell] = known + change;
      if (change > 0 && known + change === this.floor) this.due.push(node, ranks[at]);
    }
    this.steps += at - place;
  }

  private addNode(parent: number, rank: number): number {
    const node = this.nodes++;
    if (node === this.parents.length) {
      this.parents = withRoom(this.parents, this.nodes);
      this.lastRanks = withRoom(this.lastRanks, this.nodes);
      this.sizes = withRoom(this.sizes, this.nodes);
      this.counts = withRoom(this.counts, this.nodes);
    }
    const cell = this.extensions.placeOf(parent, rank);
    this.parents[node] = parent;
    this.lastRanks[node] = rank;
    this.sizes[node] = this.sizes[parent] + 1;
    this.counts[node] = this.extensions.cells[cell];
    this.extensions.cells[cell] = ~node;
    this.steps += 8;
    return node;
  }
}
