import { readdirSync } from "node:fs";
import { join } from "node:path";
import { dump, FULL_SIZE } from "../inputs.js";
import { basketflow, type Contender, jsonLines, measure, race, withAnswer } from "../measure.js";
import { canonical, type Listed, nodePeer, pythonPeer, sparkResult } from "../peers.js";
import { atMost, cost, faster, goal, type Row } from "../rows.js";

const SUPPORT = ["--min-support", "0.05%"];
const MOST_MIB = 600;

function mineDump(
  folder: string,
  threshold: readonly string[],
  compared: (row: Listed) => boolean,
): Contender {
  return async () =>
    withAnswer(await basketflow("mine", folder, ...threshold, "--output", "jsonl"), (output) =>
      canonical(
        jsonLines<Listed>(output)
          .filter(compared)
          .map(({ labels, count }) => [labels, count]),
      ),
    );
}

const unchecked =
  (contender: Contender): Contender =>
  async () => ({ ...(await contender()), answer: null });

export async function* duckdb(rounds: number): AsyncGenerator<Row> {
  const [folder, peer] = [await dump(FULL_SIZE), await nodePeer("duckdb")];
  for (const [name, threshold] of Object.entries({ "0.05%": SUPPORT, "count 12": ["--min-count", "12"] })) {
    const [ours, theirs] = await race(
      rounds,
      mineDump(folder, threshold, ({ items }) => items.length === 1),
      async () =>
        withAnswer(await peer("duckdb", folder, threshold[1]), (output) => canonical(JSON.parse(output))),
    );
    yield {
      work: `dump at ${name}`,
      ours: cost(ours),
      peer: `DuckDB, single actors: ${cost(theirs)}`,
      ...atMost(theirs.ratio, 0.5),
      goal: goal(`at most 0.5, in ${MOST_MIB} MiB`, theirs.ratio <= 0.5 && ours.peakMiB <= MOST_MIB),
    };
  }
}

export async function* gzip(rounds: number): AsyncGenerator<Row> {
  const folder = await dump(FULL_SIZE, true);
  const files = readdirSync(folder).map((name) => join(folder, name));
  const plain = await mineDump(await dump(FULL_SIZE), SUPPORT, () => true)();
  const [ours, theirs] = await race(
    rounds,
    mineDump(folder, SUPPORT, () => true),
    // gzip has no itemsets to give, so ours are held against those of the plain files.
    async () => ({
      ...(await measure(["sh", "-c", 'gzip -dc "$@" >/dev/null', "sh", ...files])),
      answer: plain.answer,
    }),
  );
  yield {
    work: "gzipped dump at 0.05%",
    ours: cost(ours),
    peer: `gzip -dc: ${cost(theirs)}`,
    ...atMost(theirs.ratio, 0.6),
  };
}

export async function* spark(rounds: number): AsyncGenerator<Row> {
  const [folder, peer] = [await dump(FULL_SIZE), await pythonPeer("spark")];
  const [ours, theirs] = await race(
    rounds,
    mineDump(folder, SUPPORT, () => true),
    async () => sparkResult(await peer("mine_with_spark", "dump", folder, 0.0005)),
  );
  yield {
    work: "dump at 0.05%",
    ours: cost(ours),
    peer: `Spark: ${cost(theirs)}`,
    ...faster(theirs.ratio, 20),
  };
}

export async function* tenfold(rounds: number): AsyncGenerator<Row> {
  const folders = [await dump(FULL_SIZE), await dump(FULL_SIZE / 10)];
  const [whole, tenth] = await race(
    rounds,
    ...folders.map((folder) => unchecked(mineDump(folder, SUPPORT, () => true))),
  );
  yield {
    work: "ten times the dump",
    ours: cost(whole),
    peer: `a tenth of it: ${cost(tenth)}`,
    ...atMost(tenth.ratio, 11),
  };
}
