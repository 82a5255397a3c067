import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import * as library from "../../pipelines/api/index.js";
import * as operators from "../../pipelines/api/operators.js";
import { packageFile } from "../../schemas/package-file.js";
import { Random } from "../../sources/sample/random.js";
import { folderWith } from "../support/command.js";

const { BasketflowError, mine, predict, rules } = library;
const SHOP = [["bread", "butter"], ["bread", "butter", "jam"], ["bread"], ["tea"]];
const wide = (items) => Array.from({ length: items }, (_, item) => `i${item}`);

describe("the library", () => {
  it("exports these names, which every later release must keep", () => {
    expect(Object.keys(library).sort().join(" ")).toBe(
      "BasketflowError deleteJob listJobs mine predict predictFromJob replay rules run serve status subscribe",
    );
    expect(Object.keys(operators).sort().join(" ")).toBe(
      "findItemsets groupBaskets trackChanges windowBaskets",
    );
  });

  it("mines a path, an array and an async iterable alike", async () => {
    const file = join(
      folderWith({ "shop.txt": SHOP.map((items) => items.join(" ")).join("\n") }),
      "shop.txt",
    );
    async function* arriving() {
      yield* SHOP;
    }
    const [fromArray] = await mine(SHOP, { minSupport: 0.5 });
    expect(fromArray.itemsets).toEqual([
      { items: ["bread"], labels: ["bread"], count: 3, support: 0.75 },
      { items: ["butter"], labels: ["butter"], count: 2, support: 0.5 },
      { items: ["bread", "butter"], labels: ["bread", "butter"], count: 2, support: 0.5 },
    ]);
    expect(await mine(file, { minSupport: "50%" })).toEqual([fromArray]);
    expect(await mine(arriving(), { minCount: 2 })).toEqual([fromArray]);
  });

  it("gives results that JSON.stringify takes", async () => {
    const windows = await mine(SHOP, { minCount: 2 });
    expect(JSON.parse(JSON.stringify(windows))).toEqual(windows);
  });

  it("counts exactly past what a number holds", async () => {
    const [{ bySize, exactBySize }] = await mine([wide(64)], { minCount: 1, countOnly: true });
    expect([bySize[1], exactBySize[31]]).toEqual([2016, 1832624140942590534n]);
  });

  it("finds rules and predicts from them", async () => {
    const [found] = await rules(SHOP, { minCount: 2, minConfidence: 1 });
    expect(found.rules).toMatchObject([{ antecedent: ["butter"], consequent: ["bread"], lift: 4 / 3 }]);
    const [{ predictions }] = await predict(SHOP, { minCount: 2, item: ["bread"] });
    expect(predictions).toMatchObject([{ item: "butter", confidence: 2 / 3 }]);
  });

  it("hands over each window of an endless input, until it is aborted", async () => {
    const stop = new AbortController();
    const ends = [];
    let isReleased = false;
    async function* endless() {
      try {
        for (;;) yield ["a", "b"];
      } finally {
        isReleased = true;
      }
    }
    const onWindow = ({ window }) => void (ends.push(window.end) === 2 && stop.abort("enough"));
    const options = { window: "tumbling:10000", minCount: 1, signal: stop.signal, onWindow };
    await expect(mine(endless(), options)).rejects.toBe("enough");
    expect(ends).toEqual([10000, 20000]);
    await expect.poll(() => isReleased).toBe(true);
  });

  it("can be aborted in the middle of a search that would never end", async () => {
    const random = new Random(1);
    const hard = Array.from({ length: 2000 }, () => wide(200).filter(() => random.chance(0.8)));
    const stop = new AbortController();
    const onInput = () => setTimeout(() => stop.abort("enough"), 300);
    await expect(mine(hard, { minCount: 2, countOnly: true, signal: stop.signal, onInput })).rejects.toBe(
      "enough",
    );
  });

  it.each([
    [{ minSuport: 1 }, /unknown option "minSuport"/],
    [{ minSupport: 0 }, /^minSupport must be a share above 0/],
    [{ minSupport: 0.1, minCount: 2 }, /not both/],
    [{ minSize: 3, maxSize: 2 }, /^minSize: 3 is above maxSize: 2/],
    [{ window: "tumbling:5m" }, /timed by position/],
    [{ sort: "lift" }, /need minConfidence/],
  ])("refuses the options %j", async (options, message) => {
    const error = await mine(SHOP, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BasketflowError);
    expect(error).toMatchObject({ code: "BAD_OPTION", message: expect.stringMatching(message) });
  });

  it("starts nothing on import, and lets the process end after work on threads", async () => {
    const program = `
      // Some versions of Node open the standard streams as they load their own modules.
      const standardStreams = [process.stdout, process.stderr].length;
      const { mine } = await import("basketflow");
      await import("basketflow/operators");
      await new Promise((resolve) => setTimeout(resolve));
      const open = process.getActiveResourcesInfo().filter((kind) => kind !== "Timeout").slice(standardStreams);
      const [{ itemsets }] = await mine([["a"]], { minCount: 1, signal: new AbortController().signal });
      console.log(JSON.stringify([open, itemsets.length]));`;
    const { stdout, stderr } = await promisify(execFile)(
      process.execPath,
      ["--input-type=module", "-e", program],
      {
        cwd: packageFile("."),
      },
    );
    expect([JSON.parse(stdout), stderr]).toEqual([[[], 1], ""]);
  });
});
