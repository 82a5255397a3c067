import { expect, it } from "vitest";
import { codecsOver } from "../../../infra/registry/codec.js";
import { toWindowResult } from "../../../operators/query/window-result.js";
import { followEarly, openEarlyWriter } from "../../../pipelines/early/early-topic.js";
import { mineInput } from "../../../pipelines/mine.js";

/** Each fetch is some rounds, as a position and how many baskets there were by then. Gives the baskets shown. */
async function shownOf(...fetches) {
  const log = [];
  const ports = {
    codecs: codecsOver(null),
    producer: {
      send: async (_, records) => log.at(-1).push(...records.map((one) => ({ ...one, damage: null }))),
    },
    admin: { ranges: async () => [{ start: 0 }] },
    reader: { follow: () => log.map((records) => ({ records, next: 1, end: 1 })) },
  };
  const write = await openEarlyWriter(ports, "early");
  for (const rounds of fetches) {
    log.push([]);
    for (const [position, baskets] of rounds)
      await mineInput(Array(baskets).fill(["tea"]), { minCount: 1 }, {}, (rows) =>
        write({ position, updates: [{ result: toWindowResult(rows), rows, previous: "", before: null }] }),
      ).forEach(() => {});
  }
  const shown = [];
  for await (const { baskets } of followEarly(ports, "early", () => -Infinity, null)) shown.push(baskets);
  return shown;
}

it.each([
  [
    "only the latest of those that it is behind with",
    [
      [
        [1, 1],
        [2, 2],
      ],
      [[3, 3]],
    ],
    [2, 3],
  ],
  ["none from a reconciler that had fewer rows", [[[5, 5]], [[3, 3]], [[6, 6]]], [5, 6]],
  [
    "none that has not changed",
    [
      [[1, 1]],
      [[2, 1]],
      [
        [3, 2],
        [4, 2],
      ],
    ],
    [1, 2],
  ],
])("of early results, a subscriber gets %s", async (_, fetches, shown) => {
  expect(await shownOf(...fetches)).toEqual(shown);
});
