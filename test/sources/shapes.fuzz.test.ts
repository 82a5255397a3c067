import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import fc from "fast-check";
import { expect, it } from "vitest";
import { folder } from "./read.js";
import { SHAPES } from "./shapes.js";

const BASKETS = [
  ["oat milk", "salt, coarse", "Zoë's"],
  ['9" pie', "a<b&c", "007", "図", "x]y}"],
  ["oat milk"],
];
const CASES_A_SHAPE = 50;
const [MOST_HEAP_MIB, MOST_MIB, MOST_MS] = [192, 768, 150_000];

const anyEdit = fc.record({
  at: fc.nat(),
  byte: fc.constantFrom(...Buffer.from("\"'[]{}<>,:\n\\@19 "), 0, 0x7f, 0x80, 0xff),
  // Many of one byte make what is deep, long or large.
  repeats: fc.constantFrom(0, 0, 0, 0, 9, 20_000),
});

function damaged(sound, [edits, cut]) {
  let bytes = Buffer.from(sound);
  for (const { at, byte, repeats } of edits) {
    const place = at % bytes.length;
    bytes = Buffer.concat([
      bytes.subarray(0, place),
      Buffer.alloc(1 + repeats, byte),
      bytes.subarray(place + 1),
    ]);
  }
  return bytes.subarray(0, cut === null ? undefined : cut % bytes.length);
}

it("damaged files of every shape end in an answer or a clear error, in bounded memory and time", {
  timeout: 2 * MOST_MS,
}, async () => {
  const damage = fc.tuple(
    fc.array(anyEdit, { minLength: 1, maxLength: 3 }),
    fc.oneof(fc.constant(null), fc.constant(null), fc.nat()),
  );
  const cases = Object.entries(SHAPES).flatMap(([shape, [write, options = {}]], seed) =>
    fc.sample(damage, { seed, numRuns: CASES_A_SHAPE, unbiased: true }).map((edits, index) => ({
      name: `${shape} ${index}`,
      bytes: damaged(write(BASKETS), edits),
      options,
    })),
  );
  const files = Object.fromEntries(cases.map(({ name, bytes }) => [name, bytes]));
  const path = folder({ ...files, cases: JSON.stringify(cases.map(({ name, options }) => [name, options])) });
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [`--max-old-space-size=${MOST_HEAP_MIB}`, join(import.meta.dirname, "read-each.mjs"), path],
    { timeout: MOST_MS },
  );
  const { answers, refusals, crashes, peakMiB } = JSON.parse(stdout);
  expect([crashes, answers + refusals, Math.min(answers, refusals) > 100]).toEqual([[], cases.length, true]);
  expect(peakMiB).toBeLessThan(MOST_MIB);
});
