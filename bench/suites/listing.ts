import { realData } from "../inputs.js";
import { race } from "../measure.js";
import { nodePeer, pythonPeer, selfReported } from "../peers.js";
import { cost, faster, type Row } from "../rows.js";

/** The counts are 0.1% of each file's baskets. */
const INPUTS = [
  { name: "Groceries", path: "retail/groceries.csv", separator: ",", minCount: 10 },
  { name: "retail", path: "fimi/retail.dat.gz", separator: " ", minCount: 89 },
];

export async function* listing(rounds: number): AsyncGenerator<Row> {
  for (const { name, path, separator, minCount } of INPUTS) {
    const args = [await realData(path), separator, minCount];
    const [node, python] = [await nodePeer("fpgrowth"), await pythonPeer("mlxtend")];
    const [ours, ...theirs] = await race(
      rounds,
      async () => selfReported(await node("list-in-node", "basketflow", ...args)),
      async () => selfReported(await python("list_with_mlxtend", ...args)),
      async () => selfReported(await node("list-in-node", "fpgrowth", ...args)),
    );
    for (const [index, peer] of ["mlxtend", "node-fpgrowth"].entries()) {
      const work = `${name} at 0.1%, listed`;
      yield {
        work,
        ours: cost(ours),
        peer: `${peer}: ${cost(theirs[index])}`,
        ...faster(theirs[index].ratio, 10),
      };
    }
  }
}
