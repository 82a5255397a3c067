import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { topicsOf } from "../../pipelines/topics/names.js";
import { JOB } from "./crew.js";
import { decoded } from "./describe.js";
import { TOPIC } from "./feed.js";
import { comparable, expectedWindows, readPartition } from "./reference.js";

const topics = topicsOf(JOB);
setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

export class Violation extends Error {}

export function check(isTrue, what) {
  if (!isTrue) throw new Violation(what);
}

function checkSame(actual, expected, what) {
  const [got, wanted] = [actual, expected].map((value) => JSON.stringify(value));
  check(got === wanted, `${what}\n  got    ${got}\n  wanted ${wanted}`);
}

/** Compaction keeps any one record of a key, so all must be alike. */
export function checkRepeatsAlike({ cluster }) {
  const first = new Map();
  for (const { key, value } of cluster.logs.partitionsOf(topics.results)[0]?.history ?? []) {
    if (!first.has(String(key))) first.set(String(key), value);
    check(first.get(String(key)).equals(value), `Key ${key} was written twice, with different bytes.`);
  }
}

export function checkAnswers({ cluster, crew, scenario }) {
  const { options } = scenario;
  const partitions = cluster.logs.partitionsOf(TOPIC).map(({ history }) => readPartition(history, options));
  const baskets = partitions.flatMap((partition) => partition.baskets);
  if (options.grace === undefined)
    checkSame(baskets.length, scenario.baskets.length, "The feed lost a basket.");
  const [{ windows: live }] = crew.subscribers;
  const chosen = (window) => live.find((update) => update.window?.end === window?.end)?.minCount ?? 1;
  const expected = expectedWindows(baskets, options, chosen);

  for (const { actor, from, windows } of crew.subscribers) {
    const due = from === "latest" ? expected.slice(-Math.max(1, windows.length)) : expected;
    const ends = (list) => list.map(({ window }) => window?.end ?? "all");
    checkSame(ends(windows), ends(due), `${actor.name} did not get each window once and in order.`);
    for (const [index, update] of windows.entries())
      checkSame(comparable(update), due[index], `${actor.name} got a window that differs from brute force.`);
  }
  checkDeadLetters(cluster, partitions);
}

/** What follows the end of the input may not have been read. */
function checkDeadLetters(cluster, partitions) {
  const letters = cluster.logs
    .partitionsOf(topics.deadLetters)[0]
    .history.map((record) => decoded("dead-letter", record));
  for (const [index, { deadLetters, endsAt }] of partitions.entries()) {
    const sent = letters
      .filter(({ topic, partition, offset }) => topic === TOPIC && partition === index && offset < endsAt)
      .map(({ offset, reason }) => `${offset} ${reason}`);
    const due = Array.from(deadLetters, ([offset, reason]) => `${offset} ${reason}`);
    checkSame([...new Set(sent)].sort(), due.sort(), `Partition ${index} has the wrong dead letters.`);
  }
}

export const isAtRest = ({ crew }) =>
  crew.live.every(({ metrics }) =>
    Object.values(metrics.openWindows.hashMap).every(({ value }) => value === 0),
  );

/** Asks the garbage collector. A cumulative window keeps its last shard in each partition. */
export function checkFreed({ crew, scenario }) {
  collectGarbage();
  const held = crew.live.flatMap(({ watched }) => watched).filter((ref) => ref.deref() !== undefined).length;
  const allowed = scenario.options.window.startsWith("cumulative") ? scenario.partitions : 0;
  check(held <= allowed, `${held} shards or results are still held, though their windows are published.`);
}
