import { describe, expect, it } from "vitest";
import { mineItemsets } from "../../../mining/mine-itemsets.js";
import { answerOf, pack, queryOf, range, times, total } from "./helpers.js";

const lettered = (text) => text.split(" ").map((word) => [...word].map((letter) => letter.charCodeAt(0)));
const tooMany = expect.objectContaining({ code: "TOO_MANY_RESULTS" });

describe.each(["eclat", "fpgrowth"])("%s", (miner) => {
  const mine = (lists, changes) => mineItemsets(pack(lists), queryOf({ miner, ...changes }));
  const spell = (text, changes) =>
    answerOf(mine(lettered(text), changes))
      .itemsets.map(({ items, count }) => `${String.fromCharCode(...items)} ${count}`)
      .join(", ");
  const twins = times(2, range(30));

  it("keeps a count equal to the threshold", () => {
    expect(spell("x x y y", { minCount: 2 })).toBe("x 2, y 2");
    expect(spell(`${"ab ".repeat(7)}${"c ".repeat(92)}c`, { minCount: 7 })).toBe("c 93, a 7, b 7, ab 7");
  });

  it("never reports a count of zero", () => {
    expect(spell("p q r", { minCount: 0 })).toBe("p 1, q 1, r 1");
    expect(mine([], { minCount: 0, required: [1] }).bySize).toEqual([]);
  });

  it("finds every subset of a single path", () => {
    expect(mine(lettered("wxyz")).bySize).toEqual([4n, 6n, 4n, 1n]);
  });

  it("is not misled by tied items in mixed order", () => {
    expect(spell("ab ba cab bca", { minCount: 2 })).toBe("a 4, b 4, ab 4, c 2, ac 2, bc 2, abc 2");
  });

  it("gives a maximal itemset its own count", () => {
    expect(spell("ab ab a", { minCount: 2, kind: "maximal" })).toBe("ab 2");
  });

  it("stops with advice on a few long baskets, and each piece of advice works", () => {
    expect(() => mine(twins, { minCount: 2 })).toThrow(tooMany);
    expect(() => mine(twins, { minCount: 2 })).toThrow(
      /--kind closed, --max-size.*--output count.*--max-itemsets/,
    );
    expect(total(mine(twins, { minCount: 2, kind: "closed" }))).toBe(1n);
    expect(total(mine(twins, { minCount: 2, maxSize: 2 }))).toBe(465n);
    expect(total(mine(twins, { minCount: 2, countOnly: true }))).toBe(2n ** 30n - 1n);
  });

  it("allows exactly as many itemsets as the limit", () => {
    expect(total(mine(lettered("abc cd"), { maxItemsets: 9 }))).toBe(9n);
    expect(() => mine(lettered("abc cd"), { maxItemsets: 8 })).toThrow(tooMany);
  });

  it("refuses a list that no array could hold, whatever the limit", () => {
    expect(() => mine(twins, { maxItemsets: Infinity })).toThrow(tooMany);
  });

  it("counts exactly past 2^53", () => {
    const lists = [range(200), range(200, 100)];
    expect(total(mine(lists, { countOnly: true }))).toBe(2n * 2n ** 200n - 2n ** 100n - 1n);
  });

  it("lists only the largest subsets of a long basket", () => {
    expect(mine([range(300), [0]], { minSize: 299 }).bySize.slice(298)).toEqual([300n, 1n]);
  });

  it("looks ahead where no extension is perfect", () => {
    const eachLacksOne = range(60).map((missing) => range(60).filter((item) => item !== missing));
    expect(total(mine(eachLacksOne, { kind: "maximal", minCount: 2 }))).toBe((60n * 59n) / 2n);
    expect(total(mine(eachLacksOne, { countOnly: true }))).toBe(2n ** 60n - 2n);
    expect(total(mine(eachLacksOne, { minSize: 59 }))).toBe(60n);
  });
});
