import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { logPValue } from "../../../mining/rules/fisher.js";
import { predict, rules } from "../../../pipelines/api/index.js";
import { CORRECTIONS } from "../../../schemas/data/mining.js";
import { Random } from "../../../sources/sample/random.js";
import { basketflow } from "../../support/command.js";

function choose(n, k) {
  let ways = 1n;
  for (let chosen = 0n; chosen < k; chosen++) ways = (ways * (n - chosen)) / (chosen + 1n);
  return ways;
}

/** The p-value as a numerator and a denominator. */
function exactly(...counts) {
  const [c, a, b, n] = counts.map(BigInt);
  let [sum, term] = [0n, choose(b, c) * choose(n - b, a - c)];
  for (let k = c; term > 0n; k++) {
    sum += term;
    term = (term * (a - k) * (b - k)) / ((k + 1n) * (n - a - b + k + 1n));
  }
  return [sum, choose(n, a)];
}

function logOfRatio([above, below]) {
  const shift = below.toString(2).length - above.toString(2).length + 80;
  return Math.log(Number((above << BigInt(shift)) / below) / 2 ** 80) - (shift - 80) * Math.LN2;
}

describe("Fisher's test", () => {
  it.each([
    [30, 30, 1500],
    [3000, 1500, 150],
    [2e9, 1500, 60],
    [5e6, 3000, 30],
  ])("is right to a relative 1e-9, for up to %d baskets", (most, mostLeft, numRuns) => {
    const share = fc.integer({ min: 0, max: 1e6 }).map((millionths) => millionths / 1e6);
    const holds = (ofN, ofA, ofB, ofC, isNearChance) => {
      const n = 1 + Math.round(ofN * (most - 1));
      const [a, b] = [1 + Math.round(ofA * (Math.min(n, mostLeft) - 1)), 1 + Math.round(ofB ** 3 * (n - 1))];
      const [least, highest, expected] = [Math.max(1, a + b - n), Math.min(a, b), (a * b) / n];
      const wanted = isNearChance ? expected + (12 * ofC - 4) * Math.sqrt(expected) : ofC * highest;
      const c = Math.min(Math.max(Math.round(wanted), least), highest);
      expect(Math.abs(logPValue(c, a, b, n) - logOfRatio(exactly(c, a, b, n)))).toBeLessThan(1e-9);
      expect(logPValue(c, b, a, n)).toBe(logPValue(c, a, b, n));
    };
    fc.assert(fc.property(share, share, share, share, fc.boolean(), holds), {
      seed: 18,
      numRuns,
      unbiased: true,
    });
  });

  it("gives tails that add up to one where both sides are in millions of baskets", () => {
    const [c, a, b, n] = [1_200_300, 3e6, 4e6, 1e7];
    expect(Math.exp(logPValue(c, a, b, n)) + Math.exp(logPValue(a - c + 1, a, n - b, n))).toBeCloseTo(1, 11);
  });
});

const sidesOf = (list) => list.map(({ antecedent, consequent }) => `${antecedent}>${consequent}`);

describe("significance", () => {
  it("keeps the rules that each correction's definition keeps, before any other filter", () => {
    const basket = fc.oneof(fc.subarray([..."abcde"]), fc.constantFrom(["a", "b"], ["c", "d", "e"]));
    const holds = async (baskets, correction, percent) => {
      const asked = { minCount: 2, minConfidence: 0.4 };
      const [{ rules: all }] = await rules(baskets, asked);
      const count = (items) => baskets.filter((one) => items.every((item) => one.includes(item))).length;
      const tests = all.map((rule) => ({
        rule,
        p: exactly(rule.count, count(rule.antecedent), count(rule.consequent), baskets.length),
      }));
      const ranked = tests.toSorted((x, y) => Number(x.p[0] * y.p[1] - y.p[0] * x.p[1]));
      const m = all.length;
      const isWithin = ({ p }, times, over) => 100n * p[0] * BigInt(over) <= BigInt(percent * times) * p[1];
      const passes = {
        none: (test) => isWithin(test, 1, 1),
        bonferroni: (test) => isWithin(test, 1, m),
        holm: (_, rank) => ranked.slice(0, rank + 1).every((test, at) => isWithin(test, 1, m - at)),
        bh: (_, rank) => ranked.some((test, at) => at >= rank && isWithin(test, at + 1, m)),
      };
      const kept = new Set(ranked.filter(passes[correction]).map(({ rule }) => rule));
      const [found] = await rules(baskets, {
        ...asked,
        significance: `${percent}%`,
        correction,
        where: ["confidence<1"],
      });
      expect(sidesOf(found.rules)).toEqual(
        sidesOf(all.filter((rule) => kept.has(rule) && rule.confidence < 1)),
      );
      expect(found.ruleTest).toEqual({ tested: m, passed: kept.size });
    };
    const anyBaskets = fc.array(basket, { minLength: 6, maxLength: 40, size: "max" });
    return fc.assert(
      fc.asyncProperty(anyBaskets, fc.constantFrom(...CORRECTIONS), fc.constantFrom(5, 20, 50), holds),
      { seed: 18, numRuns: 120 },
    );
  });

  it("keeps next to none of the rules of independent items, and one that is planted", async () => {
    const [asked, tally] = [
      { minCount: 10, minConfidence: 0.2, maxConsequent: 1, significance: 0.05 },
      { tested: 0, byChance: 0 },
    ];
    for (let seed = 1; seed <= 10; seed++) {
      const random = new Random(seed);
      const baskets = Array.from({ length: 2000 }, () =>
        [..."abcdefghijklmn"].filter(() => random.chance(0.25)),
      );
      const [noise] = await rules(baskets, asked);
      tally.tested += noise.ruleTest.tested;
      tally.byChance += noise.rules.length;
      const planted = baskets.map((items) =>
        items.includes("a") && random.chance(0.3) ? [...items, "b"] : items,
      );
      expect(sidesOf((await rules(planted, asked))[0].rules)).toContain("a>b");
      const [{ predictions }] = await predict(planted, { ...asked, item: ["a"] });
      expect(predictions.map(({ item }) => item)).toEqual(["b"]);
    }
    expect([tally.tested > 10_000, tally.byChance <= 3]).toEqual([true, true]);
  });

  const LINKED = [...Array(3).fill(["a", "b"]), ...Array(3).fill(["c"])];

  it("passes a p-value that equals the level", async () => {
    const found = async (options) => (await rules(LINKED, { minCount: 2, ...options }))[0].rules.length;
    expect(await found({ significance: 0.05, correction: "none" })).toBe(2);
    expect(await found({ significance: 0.1 })).toBe(2);
    expect(await found({ significance: 0.0999 })).toBe(0);
    expect([await found({ where: ["pValue<=0.05"] }), await found({ where: ["pValue<0.05"] })]).toEqual([
      2, 0,
    ]);
  });

  it("sorts the lowest p-value first, also past the least that a double holds", async () => {
    const baskets = [
      ["a", "b", 2],
      ["c", "d", 900],
      ["e", "f", 1000],
      ["g", "g", 3000],
    ].flatMap(([x, y, count]) => Array(count).fill([x, y]));
    const [found] = await rules(baskets, { minCount: 2, sort: "pValue" });
    expect(sidesOf(found.rules)).toEqual(["e>f", "f>e", "c>d", "d>c", "a>b", "b>a"]);
    expect(found.rules[4].pValue * ((4902 * 4901) / 2)).toBeCloseTo(1, 10);
    expect((await rules(baskets, { minCount: 2 }))[0].rules[0]).not.toHaveProperty("pValue");
  });

  it.each([
    ["jsonl", /"pValue":0\.0[45]/],
    ["csv", /zhang,pValue\n.*,0\.0[45]\d*\n/],
    ["table", /p-value.*\n(.*\n)?.* 0\.050 /],
  ])("is shown in %s, and summed up", async (output, shown) => {
    const input = LINKED.map((items) => `${items}\n`).join("");
    const { stdout, stderr } = await basketflow(
      `rules - --min-count 2 --significance 0.2 --output ${output}`,
      { input },
    );
    expect([stdout, stderr]).toEqual([
      expect.stringMatching(shown),
      expect.stringContaining("Tested 2 rules at significance 0.2, with correction holm, and kept 2."),
    ]);
  });

  it("refuses a correction with no level", () =>
    expect(rules(LINKED, { correction: "bh" })).rejects.toThrow("correction needs significance"));
});
