import type { StackAddresses } from "../../infra/stack/stack.js";
import { writeChunks } from "../../sources/sample/write-chunks.js";
import { eachRecord, flagsOf, freshName, runJob } from "../broker.js";
import { cached } from "../cache.js";
import { dump, FULL_SIZE } from "../inputs.js";
import { kcatConsuming, kcatProduce } from "../kcat.js";
import { basketflow, type Contender, measure, race, unchecked } from "../measure.js";
import { kafkaStreamsPeer } from "../peers.js";
import { atMost, cost, faster, figure, goal, type Row } from "../rows.js";

const SUPPORT = ["--min-support", "0.05%"];
const ROWS_A_TITLE = 4;

/** How many rows a topic holds, and their values' mean size. Markers have no key. */
async function sizeUp(stack: StackAddresses, topic: string): Promise<{ rows: number; bytes: number }> {
  let [rows, bytes] = [0, 0];
  await eachRecord(stack, topic, ({ key, value }) => {
    if (key !== null) [rows, bytes] = [rows + 1, bytes + (value?.length ?? 0)];
  });
  return { rows, bytes: Math.round(bytes / rows) };
}

function linesLike(rows: number, bytes: number): Promise<string> {
  function* lines(): Generator<string> {
    for (let row = 0; row < rows; row++)
      yield `tt${1_000_000 + Math.floor(row / ROWS_A_TITLE)}:${"r".repeat(bytes)}\n`;
  }
  return cached(`records-${rows}-${bytes}.txt`, (path) => writeChunks(path, lines()));
}

async function replayed(stack: StackAddresses, folder: string): Promise<string> {
  const topic = freshName();
  await basketflow("replay", folder, "--topic", topic, ...flagsOf(stack));
  return topic;
}

export async function* kafka(rounds: number, stack: StackAddresses): AsyncGenerator<Row> {
  const folder = await dump(FULL_SIZE);
  const mine = (): ReturnType<typeof basketflow> =>
    basketflow("mine", folder, ...SUPPORT, "--output", "jsonl");
  const replay: Contender = () =>
    unchecked(basketflow("replay", folder, "--topic", freshName(), ...flagsOf(stack)));
  // This first pass also warms the broker's JVM for everyone.
  const topic = await replayed(stack, folder);
  await runJob(stack, topic, SUPPORT, "jsonl");
  const { rows, bytes } = await sizeUp(stack, topic);
  const lines = await linesLike(rows, bytes);

  const [run, consume] = await race(
    rounds,
    () => runJob(stack, topic, SUPPORT, "jsonl"),
    () => unchecked(measure(kcatConsuming(stack, topic, ""))),
    mine,
  );
  yield {
    work: `\`run\` on ${figure(rows)} rows of ${bytes} bytes`,
    ours: cost(run),
    peer: `kcat, consuming: ${cost(consume)}`,
    result: atMost(consume.ratio, 2).result,
    goal: goal("at most 2, in 400 MiB", consume.ratio <= 2 && run.peakMiB <= 400),
  };

  const [ours, mined, produce] = await race(
    rounds,
    replay,
    () => unchecked(mine()),
    () => unchecked(kcatProduce(stack, lines, "-K:", "-H", "bf=")),
  );
  const beyondMine = (ours.seconds - mined.seconds) / produce.seconds;
  yield {
    work: "`replay` of the dump",
    ours: cost(ours),
    peer: `\`mine\`: ${cost(mined)}; kcat, producing: ${cost(produce)}`,
    result: `\`mine\` and ${figure(beyondMine)} × kcat`,
    goal: goal("at most 1.25, in 450 MiB", beyondMine <= 1.25 && ours.peakMiB <= 450),
  };

  const tenth = await dump(FULL_SIZE / 10);
  const through =
    (input: string): Contender =>
    async () => {
      const name = freshName();
      const first = await basketflow("replay", input, "--topic", name, ...flagsOf(stack));
      const second = await runJob(stack, name, SUPPORT, "count");
      return {
        seconds: first.seconds + second.seconds,
        peakMiB: Math.max(first.peakMiB, second.peakMiB),
        answer: null,
      };
    };
  const [whole, part] = await race(rounds, through(folder), through(tenth));
  yield {
    work: "`replay` and `run`",
    ours: cost(whole),
    peer: `a tenth of the dump: ${cost(part)}`,
    ...atMost(part.ratio, 11),
  };
}

/** The same replay, in its other forms. */
export async function* codecs(rounds: number, stack: StackAddresses): AsyncGenerator<Row> {
  const folder = await dump(FULL_SIZE);
  await replayed(stack, folder);
  const forms = [
    [],
    ["--pack"],
    ...["gzip", "snappy", "lz4", "zstd"].map((codec) => ["--compression", codec]),
  ];
  const [plain, ...others] = await race(
    rounds,
    ...forms.map(
      (flags): Contender =>
        () =>
          unchecked(basketflow("replay", folder, "--topic", freshName(), ...flags, ...flagsOf(stack))),
    ),
  );
  for (const [index, other] of others.entries()) {
    const work = `\`replay ${forms[index + 1].join(" ")}\``;
    yield {
      work,
      ours: cost(other),
      peer: `without: ${cost(plain)}`,
      result: `${figure(1 / other.ratio)} × the time`,
      goal: "",
    };
  }
}

export async function* streams(rounds: number, stack: StackAddresses): AsyncGenerator<Row> {
  const [topic, peer] = [await replayed(stack, await dump(FULL_SIZE)), await kafkaStreamsPeer()];
  const { rows } = await sizeUp(stack, topic);
  const [run, counted] = await race(
    rounds,
    () => runJob(stack, topic, SUPPORT, "jsonl"),
    () => unchecked(peer("CountActors", stack.brokers, topic, freshName(), rows)),
  );
  yield {
    work: `\`run\` on ${figure(rows)} rows`,
    ours: cost(run),
    peer: `Kafka Streams, single actors: ${cost(counted)}`,
    ...faster(counted.ratio, 1),
  };
}
