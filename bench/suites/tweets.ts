import { writeFileSync } from "node:fs";
import { loadBaskets } from "../../pipelines/local/load-baskets.js";
import { listAt, listCount } from "../../schemas/data/item-lists.js";
import { writeSampleTweets } from "../../sources/sample/sample-tweets.js";
import { cached } from "../cache.js";
import { basketflow, jsonLines, race, withAnswer } from "../measure.js";
import { canonical, type Listed, pythonPeer, sparkResult } from "../peers.js";
import { cost, faster, type Row } from "../rows.js";

async function writeTokens(csv: string, path: string): Promise<void> {
  const { baskets, vocabulary, close } = await loadBaskets(csv, {});
  const lines = Array.from({ length: listCount(baskets) }, (_, index) =>
    Array.from(listAt(baskets, index), (item) => vocabulary.id(item)).join(" "),
  );
  writeFileSync(path, `${lines.join("\n")}\n`);
  await close();
}

export async function* tweets(rounds: number): AsyncGenerator<Row> {
  const csv = await cached("tweets.csv", (path) => writeSampleTweets(path, { tweets: 720_000, seed: 1 }));
  const tokens = await cached("tweet-tokens.txt", (path) => writeTokens(csv, path));
  const peer = await pythonPeer("spark");
  for (const support of [0.1, 0.01]) {
    const [ours, theirs] = await race(
      rounds,
      async () =>
        withAnswer(await basketflow("mine", csv, "--min-support", support, "--output", "jsonl"), (output) =>
          canonical(jsonLines<Listed>(output).map(({ items, count }) => [items, count])),
        ),
      async () => sparkResult(await peer("mine_with_spark", "tokens", tokens, support)),
    );
    const work = `720,000 tweets at ${100 * support}%`;
    yield {
      work,
      ours: cost(ours),
      peer: `Spark, on our tokens: ${cost(theirs)}`,
      ...faster(theirs.ratio, 5),
    };
  }
}
