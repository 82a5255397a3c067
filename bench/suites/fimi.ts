import { readFileSync } from "node:fs";
import { realData } from "../inputs.js";
import { basketflow, type Contender, race, withAnswer } from "../measure.js";
import { pythonPeer } from "../peers.js";
import { atMost, cost, faster, figure, type Row } from "../rows.js";

/** Each file's usual count, and a low one. Mushroom never takes pyfim a second; retail at 1 overflows its counters. */
const COUNTS = {
  retail: [4, 2],
  T10I4D100K: [10, 1],
  chess: [1279, 500],
  mushroom: [407, 1],
  connect: [47_290, 5000],
};
const SECONDS_OF_CHESS = 100;
const PEER_MINERS = ["fpgrowth", "eclat"];

function count(
  file: string,
  minCount: number,
  read: (bySize: number[]) => unknown,
  ...flags: string[]
): Contender {
  return async () =>
    withAnswer(
      await basketflow("mine", file, "--min-count", minCount, "--output", "count", ...flags),
      (output) => read(JSON.parse(output).bySize),
    );
}

/** pyfim leaves out the itemsets that are in every basket. The files here have at most one. */
function withoutUniversal(file: string): (bySize: number[]) => number[] {
  const baskets = readFileSync(file, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.trim().split(" "));
  const universal = baskets[0].filter((item) => baskets.every((basket) => basket.includes(item)));
  return ([singles, ...larger]) => [singles - universal.length, ...larger];
}

export async function* fimi(rounds: number): AsyncGenerator<Row> {
  const ratios: number[] = [];
  for (const [name, counts] of Object.entries(COUNTS)) {
    const file = await realData(`fimi/${name}.dat.gz`);
    const peer = await pythonPeer("pyfim");
    for (const minCount of counts) {
      const [ours, ...theirs] = await race(
        rounds,
        count(file, minCount, withoutUniversal(file)),
        ...PEER_MINERS.map(
          (miner) => async () =>
            withAnswer(await peer("count_with_pyfim", miner, file, minCount), JSON.parse),
        ),
      );
      const best = theirs[0].seconds <= theirs[1].seconds ? 0 : 1;
      ratios.push(theirs[best].ratio);
      yield {
        work: `${name} at count ${figure(minCount)}`,
        ours: cost(ours),
        peer: `pyfim ${PEER_MINERS[best]}: ${cost(theirs[best])}`,
        ...atMost(theirs[best].ratio, 2),
      };
    }
  }
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  yield { work: "FIMI, geometric mean", ours: "", peer: "pyfim", ...atMost(mean, 1) };
}

export async function* threads(rounds: number): AsyncGenerator<Row> {
  const [file, minCount] = [await realData("fimi/chess.dat.gz"), SECONDS_OF_CHESS];
  const [two, one] = await race(
    rounds,
    ...["2", "1"].map((n) => count(file, minCount, (bySize) => bySize, "--threads", n)),
  );
  yield {
    work: `chess at count ${minCount}, two threads`,
    ours: cost(two),
    peer: `one thread: ${cost(one)}`,
    ...faster(one.ratio, 1.6),
  };
}
