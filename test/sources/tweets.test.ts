import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { splitWords } from "../../sources/words/split-words.js";
import { basketsOf, readText } from "./read.js";

const csv = (...texts) => `id,text\n${texts.map((text) => `1,"${text.replaceAll('"', '""')}"\n`).join("")}`;

describe("the words of a text", () => {
  it.each([
    ["The ROCKET and the rocket!", "rocket"],
    ['say "moon",\nstars', "moon say stars"],
    ["@Crew #Launch#Day", "crew day launch"],
    ["go https://t.co/x www.a.org/b (HTTP://c.d) pic.twitter.com/e", "go"],
    ["https://t.co/x\u00a0moon", "moon"],
    ["sun☀️moon 👩‍🔬 🇺🇦 ℹ️ 1️⃣", "moon sun"],
    ["b2b 2022 user_name sky", "sky"],
    ["Мир ΝΕΡΟ 平和 नमस्ते", "νερο мир नमस्ते 平和"],
    ["cafe\u0301 CAFÉ", "café"],
    ["she will not sing", "sing"],
    ["salt &amp; pepper", "pepper salt"],
    ["Earth’s don't it's o'clock", "earth o'clock"],
    ["well-known counterrevolutionaries", "counterrevolutionaries known"],
  ])("of %j are %s", async (text, words) => {
    expect(await basketsOf(csv(text))).toEqual([words.split(" ")]);
  });

  it("are the same by the fast paths as by the definition", async () => {
    const piece = fc.constantFrom(
      "a",
      "B",
      "zzzzzz",
      "Quickest",
      " ",
      " ",
      "\n",
      "#",
      "@",
      ".",
      "-",
      '"',
      "'",
      "`",
      "[",
      "{",
      "1",
      "_",
      "é",
      "🙂",
      "www",
      "https://",
      "&amp;",
    );
    const text = fc.array(piece, { maxLength: 25, size: "max" }).map((pieces) => pieces.join(""));
    const texts = fc.sample(text, { seed: 2, numRuns: 5000 });
    const expected = texts.map((one) => [...new Set(splitWords(one, "all"))].sort());
    expect(await basketsOf(csv(...texts), { language: "all" })).toEqual(expected);
  });
});

describe("tweets", () => {
  const rows = "language,text\nen,the moon\nfr,l'étoile et la lune\nEN-gb,the\n,sun\nEnglish,\n";

  it("keeps English rows, and counts one with no word left as a basket", async () => {
    expect(await readText(rows)).toMatchObject({
      baskets: [["moon"], [], []],
      rows: 5,
      description: expect.stringContaining("left out: 2"),
    });
  });

  it("uses the stop words of the language asked for", async () => {
    expect(await basketsOf(rows, { language: "fr" })).toEqual([["lune", "étoile"]]);
    expect(await basketsOf(rows, { language: "all" })).toHaveLength(5);
  });

  it("warns of a language with no rows and no stop words", async () => {
    expect((await readText(rows, { language: "cy" })).warnings).toEqual([
      expect.stringContaining("no list of stop words"),
      expect.stringContaining("no row is in"),
    ]);
  });

  it("reads any text column, with its times", async () => {
    const { baskets, times } = await readText("Body,created_at\nmoon,Wed Oct 10 20:19:24 +0000 2018\n", {
      textColumn: "body",
      time: "year",
    });
    expect([baskets, times]).toEqual([[["moon"]], [2018]]);
  });

  it("takes a stray carriage return in an unquoted text for a space", async () => {
    expect(await basketsOf("id,text,n\n1,sun\rmoon,2\n")).toEqual([["moon", "sun"]]);
  });
});
