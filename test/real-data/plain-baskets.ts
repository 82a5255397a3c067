import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { StringVocabulary } from "../../schemas/data/vocabulary.js";
import { realData } from "../support/real-data.js";

const rowsOf = (bytes, separator) =>
  bytes
    .toString()
    .split("\n")
    .filter((line) => line !== "")
    .map((line) => line.split(separator));

function numbered(baskets) {
  const vocabulary = new StringVocabulary();
  return baskets.map((basket) => [...new Set(basket.map((id) => vocabulary.intern(id.trim())))]);
}

/** These two read the files without the project's readers, so that a failure points at the mining. */
export const groceries = () => numbered(rowsOf(readFileSync(realData("retail/groceries.csv")), ","));

export function films() {
  const casts = new Map();
  const [, ...credits] = rowsOf(gunzipSync(readFileSync(realData("films/title.principals.tsv.gz"))), "\t");
  for (const [title, , person] of credits) casts.set(title, [...(casts.get(title) ?? []), person]);
  return numbered([...casts.values()]);
}
