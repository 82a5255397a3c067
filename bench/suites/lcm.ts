import { createReadStream, rmSync } from "node:fs";
import { join } from "node:path";
import { packageFile } from "../../schemas/package-file.js";
import { CACHE } from "../cache.js";
import { realData } from "../inputs.js";
import { type Contender, type Finished, measure, race } from "../measure.js";
import { pythonPeer } from "../peers.js";
import { atMost, cost, figure, goal, type Row } from "../rows.js";

const COUNTS = { retail: 4, T10I4D100K: 10, chess: 1279, mushroom: 407, connect: 47_290 };
const MOST_MIB = 200;
const OUTPUT = join(CACHE, "listed.txt");
const [LF, OPENING, ZERO] = [10, 40, 48];

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** How many itemsets the output holds, and a digest that the order of lines and of items does not change. */
async function digestOfOutput(): Promise<number[]> {
  let [lines, digest, items, size, number, isCount] = [0, 0, 0, 0, -1, false];
  for await (const chunk of createReadStream(OUTPUT, { highWaterMark: 1 << 20 }) as AsyncIterable<Buffer>)
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      if (byte >= ZERO) {
        number = 10 * Math.max(number, 0) + byte - ZERO;
        continue;
      }
      if (number >= 0) {
        items = (items + scramble(isCount ? ~number : number + 1)) | 0;
        size++;
        number = -1;
      }
      isCount = byte === OPENING;
      if (byte !== LF) continue;
      // LCM also lists the empty set, which has only a count.
      if (size > 1) [lines, digest] = [lines + 1, (digest + scramble(items)) | 0];
      items = size = 0;
    }
  return [lines, digest];
}

function intoFile(start: () => Promise<Finished>): Contender {
  return async () => {
    const finished = await start();
    const answer = await digestOfOutput();
    rmSync(OUTPUT);
    return { ...finished, answer };
  };
}

export async function* lcm(rounds: number): AsyncGenerator<Row> {
  const ratios: number[] = [];
  let peakMiB = 0;
  for (const [name, minCount] of Object.entries(COUNTS)) {
    const [file, peer] = [await realData(`fimi/${name}.dat.gz`), await pythonPeer("lcm")];
    const mine = [
      process.execPath,
      packageFile("dist/bundles/basketflow.cjs"),
      "mine",
      file,
      "--min-count",
      String(minCount),
    ];
    const listing = (...flags: string[]): Contender =>
      intoFile(() => measure(["sh", "-c", 'exec "$@" >"$0"', OUTPUT, ...mine, "--output", "fimi", ...flags]));
    const [ours, sorted, theirs] = await race(
      rounds,
      listing("--unsorted"),
      listing(),
      intoFile(() => peer("list_with_lcm", file, minCount, OUTPUT)),
    );
    ratios.push(theirs.ratio);
    peakMiB = Math.max(peakMiB, ours.peakMiB);
    yield {
      work: `${name} at count ${figure(minCount)}`,
      ours: `${cost(ours)}; sorted, ${cost(sorted)}`,
      peer: `LCM: ${cost(theirs)}`,
      ...atMost(theirs.ratio, 2),
    };
  }
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  yield {
    ...{ work: "listing, geometric mean", ours: "", peer: "LCM", ...atMost(mean, 1) },
    goal: goal(`at most 1, in ${MOST_MIB} MiB`, mean <= 1 && peakMiB <= MOST_MIB),
  };
}
