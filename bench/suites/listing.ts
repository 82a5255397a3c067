import { realData } from "../inputs.js";
import { type Contender, type Finished, quantile, race } from "../measure.js";
import { nodePeer, pythonPeer } from "../peers.js";
import { cost, faster, figure, type Row } from "../rows.js";

/** The counts are 0.1% of each file's baskets. */
const INPUTS = [
  { name: "Groceries", path: "retail/groceries.csv", separator: ",", minCount: 10 },
  { name: "retail", path: "fimi/retail.dat.gz", separator: " ", minCount: 89 },
];

/** The scripts time their own calls. The best is mining alone; the first also loads and compiles the code. */
function timedCalls(start: () => Promise<Finished>, firstCalls: number[]): Contender {
  return async () => {
    const finished = await start();
    const { calls, answer } = JSON.parse(finished.answer);
    firstCalls.push(calls[0]);
    return { ...finished, seconds: Math.min(...calls), answer };
  };
}

export async function* listing(rounds: number): AsyncGenerator<Row> {
  for (const { name, path, separator, minCount } of INPUTS) {
    const args = [await realData(path), separator, minCount];
    const [node, python] = [await nodePeer("fpgrowth"), await pythonPeer("mlxtend")];
    const scripts = [
      () => node("list-in-node", "basketflow", ...args),
      () => python("list_with_mlxtend", ...args),
      () => node("list-in-node", "fpgrowth", ...args),
    ];
    const firstCalls: number[][] = scripts.map(() => []);
    const standings = await race(
      rounds,
      ...scripts.map((start, index) => timedCalls(start, firstCalls[index])),
    );
    const [ours, ...theirs] = standings.map(
      (standing, index) => `${cost(standing)}; first call ${figure(quantile(firstCalls[index], 0.5))} s`,
    );
    for (const [index, peer] of ["mlxtend", "node-fpgrowth"].entries()) {
      const verdict = faster(standings[index + 1].ratio, 10);
      yield { work: `${name} at 0.1%, listed`, ours, peer: `${peer}: ${theirs[index]}`, ...verdict };
    }
  }
}
