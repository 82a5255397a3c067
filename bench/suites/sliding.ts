import { setTimeout as sleep } from "node:timers/promises";
import type { StackAddresses } from "../../infra/stack/stack.js";
import { subscribe } from "../../pipelines/api/index.js";
import { eachRecord, flagsOf, freshName } from "../broker.js";
import { realData } from "../inputs.js";
import { basketflow, type Contender, quantile, race } from "../measure.js";
import { atMost, cost, faster, figure, goal, type Row } from "../rows.js";

const ROWS_A_SECOND = 4000;

/** A file, a count, a window, and how many times as fast it should be. */
const SLIDES = [
  ["retail", 40, "sliding:20000/20", 20],
  ["retail", 40, "sliding:20000/200", 1],
  ["retail", 40, "cumulative:200", 5],
  ["T10I4D100K", 100, "sliding:20000/100", 1],
  ["mushroom", 600, "sliding:2000/100", 1 / 1.2],
] as const;

/** `--plan single` mines every window from nothing. */
export async function* sliding(rounds: number): AsyncGenerator<Row> {
  for (const [name, count, window, least] of SLIDES) {
    const flags = [
      "mine",
      await realData(`fimi/${name}.dat.gz`),
      "--min-count",
      count,
      "--window",
      window,
      "--output",
      "count",
    ];
    const [ours, fromNothing] = await race(
      rounds,
      () => basketflow(...flags),
      () => basketflow(...flags, "--plan", "single"),
    );
    const verdict = least < 1 ? atMost(fromNothing.ratio, 1.2) : faster(fromNothing.ratio, least);
    yield {
      work: `${name} at count ${count}, \`${window}\``,
      ours: cost(ours),
      peer: `from nothing: ${cost(fromNothing)}`,
      ...verdict,
    };
  }
}

/** Beside a job that has SON mine each window from nothing, and publishes it whole. */
export async function* changes(rounds: number, stack: StackAddresses): AsyncGenerator<Row> {
  const topic = freshName();
  await basketflow("replay", await realData("fimi/retail.dat.gz"), "--topic", topic, ...flagsOf(stack));
  const bytes = [0, 0];
  const job =
    (index: number, ...flags: string[]): Contender =>
    async () => {
      const [name, mining] = [freshName(), ["--min-count", 40, "--window", "sliding:20000/200"]];
      const shared = ["--job", name, "--exit-at-end", ...flagsOf(stack)];
      const run = await basketflow("run", "--topic", topic, ...mining, ...flags, ...shared);
      bytes[index] = 0;
      await eachRecord(stack, `${name}.results`, ({ key, value }) => {
        bytes[index] += (key?.length ?? 0) + (value?.length ?? 0);
      });
      return { ...run, answer: (await basketflow("subscribe", "--output", "csv", ...shared)).answer };
    };
  const [ours, whole] = await race(rounds, job(0, "--publish", "changes"), job(1, "--plan", "son"));
  const work = "`run --publish changes` on retail at count 40, `sliding:20000/200`";
  yield {
    work,
    ours: cost(ours),
    peer: `\`--plan son\`, whole windows: ${cost(whole)}`,
    ...atMost(whole.ratio, 0.2),
  };
  const [few, many] = bytes.map((sum) => `${figure(sum / 1e6)} MB of results`);
  yield { work: "the same", ours: few, peer: many, ...atMost(bytes[0] / bytes[1], 0.2, "the bytes") };
}

/** From the moment that a film's first row is sent, until a subscriber has a result that counts as many films. */
export async function* early(_rounds: number, stack: StackAddresses): AsyncGenerator<Row> {
  const [name, films] = [freshName(), await realData("films")];
  const mining = ["--min-count", 10, "--emit-every", "1s", "--exit-at-end"];
  const running = basketflow(
    "run",
    "--topic",
    name,
    "--job",
    name,
    "--partitions",
    8,
    ...mining,
    ...flagsOf(stack),
  );
  const arrivals: { readonly at: number; readonly baskets: number }[] = [];
  const following = subscribe({
    job: name,
    early: true,
    brokers: [stack.brokers],
    registry: stack.registry,
  }).forEach(({ baskets }) => {
    arrivals.push({ at: Date.now(), baskets });
  });
  const replaying = sleep(3000).then(() =>
    basketflow("replay", films, "--topic", name, "--rate", ROWS_A_SECOND, ...flagsOf(stack)),
  );
  await Promise.all([running, following, replaying]);

  const sentAt = new Map<string, number>();
  await eachRecord(stack, name, ({ key, timestamp }) => {
    if (key !== null && !sentAt.has(String(key))) sentAt.set(String(key), timestamp);
  });
  const waits = [...sentAt.values()]
    .sort((a, b) => a - b)
    .map((sent, index) => (arrivals.find(({ baskets }) => baskets > index)?.at ?? Infinity) - sent);
  const [median, worst] = [0.5, 0.99].map((share) => quantile(waits, share));
  yield {
    work: `from a row to a subscriber, with \`--emit-every 1s\` on ${figure(waits.length)} films at ${figure(ROWS_A_SECOND)} rows a second`,
    ours: `median ${figure(median)} ms, 99th percentile ${figure(worst)} ms`,
    peer: "",
    result: "",
    goal: goal("a median under 2 s", median < 2000),
  };
}
