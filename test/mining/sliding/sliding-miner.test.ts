import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SlidingMiner } from "../../../mining/sliding/sliding-miner.js";
import { ListBuilder, listAt, listCount } from "../../../schemas/data/item-lists.js";
import { Random } from "../../../sources/sample/random.js";
import { bruteForce } from "../../support/brute-force.js";
import { MOODS, restlessBaskets } from "../../support/restless-baskets.js";

const UNLIMITED = { earn() {}, mayTry: () => true, spend: () => true, giveUp() {} };

function paned(baskets) {
  const lists = new ListBuilder();
  for (const { items } of baskets) lists.add(items.map(Number));
  return { ...lists.build(), paneOf: (index) => baskets[index].time };
}

/** Each window of `size` moments that holds a basket. */
function* slidesOf(baskets, size) {
  const stream = {};
  for (let [end, index] = [1, 0]; end <= baskets.at(-1).time + 9; end++) {
    const held = baskets.filter(({ time }) => time >= end - size && time < end);
    const entered = () => paned(held.filter(({ time }) => time === end - 1));
    if (held.length > 0)
      yield { held, stream, index: index++, firstPane: end - size, entered, whole: paned(held) };
  }
}

function finished(work) {
  for (let step = work.next(); ; step = work.next()) if (step.done) return step.value;
}

function linesOf({ itemsets, originals }) {
  const idsAt = (index) => Array.from(listAt(itemsets, index), (item) => String(originals[item])).sort();
  return Array.from(
    { length: listCount(itemsets) },
    (_, index) => `${idsAt(index)}:${itemsets.counts[index]}`,
  ).sort();
}

describe("the sliding miner", () => {
  it.each(Object.keys(MOODS))("equals brute force at every slide, on data that %s", (mood) => {
    const size = fc.oneof(fc.integer({ min: 2, max: 14 }), fc.constant(Infinity));
    const limits = fc.record({
      size,
      maxSize: fc.constantFrom(1, 2, 3, Infinity),
      count: fc.integer({ min: 1, max: 7 }),
    });
    const property = fc.property(
      fc.nat(),
      limits,
      fc.boolean(),
      (seed, { size, maxSize, count }, isSteady) => {
        const miner = new SlidingMiner(maxSize, isSteady, UNLIMITED);
        for (const slide of slidesOf(restlessBaskets(mood, seed, 50), size)) {
          const minCount = isSteady ? count : Math.ceil((count * slide.held.length) / 20);
          const counted = finished(miner.slide(slide, minCount));
          const sets = slide.held.map(({ items }) => items);
          const due = bruteForce(sets, minCount).filter(({ items }) => items.length <= maxSize);
          expect(linesOf(counted.list(minCount))).toEqual(
            due.map(({ items, count }) => `${items}:${count}`).sort(),
          );
          expect(counted.countBySize(minCount).reduce((sum, some) => sum + some, 0)).toBe(due.length);
          expect(counted.highestCount()).toBe(bruteForce(sets, 1)[0]?.count ?? 0);
        }
      },
    );
    fc.assert(property, { seed: 15, numRuns: 20 });
  });

  it("starts anew after a window that it was not given, or one of another stream", () => {
    const [ours, theirs] = [1, 2].map((seed) => [...slidesOf(restlessBaskets("drifts", seed), 10)]);
    const miner = new SlidingMiner(Infinity, true, UNLIMITED);
    for (const slide of [ours[20], ours[22], theirs[23]]) {
      const alone = finished(new SlidingMiner(Infinity, true, UNLIMITED).slide(slide, 2));
      expect(linesOf(finished(miner.slide(slide, 2)).list(2))).toEqual(linesOf(alone.list(2)));
    }
  });

  it("gives way while the data is dense, and comes back once it is sparse", () => {
    const random = new Random(3);
    const basketAt = (time) => ({
      time,
      items:
        time >= 300 && time < 320
          ? [...Array(40).keys()]
          : Array.from({ length: 4 }, () => random.zipf(500, 5)),
    });
    const baskets = Array.from({ length: 3600 }, (_, index) => basketAt(index >> 2));
    const miner = new SlidingMiner(Infinity, true);
    const isFollowed = Array.from(
      slidesOf(baskets, 200),
      (slide) => finished(miner.slide(slide, 10)) !== null,
    );
    expect([250, 330, 480, 890].map((end) => isFollowed[end])).toEqual([true, false, false, true]);
  });
});
