import { fileURLToPath } from "node:url";
import type { StackAddresses } from "../../infra/stack/stack.js";
import { runJob } from "../broker.js";
import { jsonOrders } from "../inputs.js";
import { kcatConsuming, kcatProduce } from "../kcat.js";
import { basketflow, type Contender, measure, race, unchecked } from "../measure.js";
import { atMost, cost, figure, type Row } from "../rows.js";

const ORDERS = 2_000_000;
const MINING = [
  "--item-column",
  "lines[].sku",
  "--time-column",
  "at",
  "--window",
  "tumbling:1h",
  "--min-support",
  "1%",
];

/** A user's own topic of JSON, from its first record to the last window. */
export async function* orders(rounds: number, stack: StackAddresses): AsyncGenerator<Row> {
  const [file, shortFile] = [await jsonOrders(ORDERS), await jsonOrders(ORDERS / 10)];
  const [{ topic }, { topic: shortTopic }] = [
    await kcatProduce(stack, file),
    await kcatProduce(stack, shortFile),
  ];
  const job =
    (on: string): Contender =>
    () =>
      runJob(stack, on, [...MINING, "--stop-at", "latest", "--grace", "1m"], "jsonl");
  const parser = fileURLToPath(new URL("../peers/parse-lines.js", import.meta.url));
  const piped = [
    "bash",
    "-o",
    "pipefail",
    "-c",
    'node=$1 script=$2; shift 2; "$@" | "$node" "$script"',
    "-",
    process.execPath,
    parser,
  ];
  const mined = await basketflow("mine", file, ...MINING, "--output", "jsonl");
  await job(shortTopic)();

  const [ours, parsed, short] = await race(
    rounds,
    job(topic),
    () => unchecked(measure([...piped, ...kcatConsuming(stack, topic, "%s\\n")])),
    () => unchecked(job(shortTopic)()),
    async () => mined,
  );
  const work = `${figure(ORDERS)} JSON orders, from their topic to hourly results`;
  yield {
    work,
    ours: cost(ours),
    peer: `kcat and \`JSON.parse\`: ${cost(parsed)}`,
    ...atMost(parsed.ratio, 3),
  };
  yield {
    work: "the same",
    ours: cost(ours),
    peer: `a tenth of them: ${cost(short)}`,
    ...atMost(ours.peakMiB / short.peakMiB, 1.3, "the memory"),
  };
}
