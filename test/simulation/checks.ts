import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { topicsOf } from "../../pipelines/topics/names.js";
import { JOB } from "./crew.js";
import { decoded } from "./describe.js";
import { TOPIC } from "./feed.js";
import { comparable, expectedWindows, readPartition, shapeOf } from "./reference.js";
import { judged } from "./verdicts.js";

const topics = topicsOf(JOB);
setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

export class Violation extends Error {}

export function check(isTrue, what) {
  if (!isTrue) throw new Violation(what);
}

export function checkSame(actual, expected, what) {
  const [got, wanted] = [actual, expected].map((value) => JSON.stringify(value));
  check(got === wanted, `${what}\n  got    ${got}\n  wanted ${wanted}`);
}

/** Compaction keeps any one record of a key, so all must be alike. */
export function checkRepeatsAlike({ cluster }) {
  const first = new Map();
  for (const { key, value } of cluster.logs.partitionsOf(topics.results)[0]?.history ?? []) {
    // A registry that was emptied gives a later process another id for the same schema.
    const body = value.subarray(value[0] === 0 ? 5 : 0);
    if (!first.has(String(key))) first.set(String(key), body);
    check(first.get(String(key)).equals(body), `Key ${key} was written twice, with different bytes.`);
  }
}

export function checkWindows({ cluster, crew, scenario: { options } }, baskets) {
  const [results] = cluster.logs.partitionsOf(topics.results);
  const closings = results.history.map((record) => decoded(options.publish ? "update" : "result", record));
  const chosen = (window) =>
    closings.find((one) => one.totals && one.window?.end === window?.end)?.totals.minCount ?? 1;
  const expected = expectedWindows(baskets, options, chosen);
  const ends = (list) => list.map(({ window }) => window?.end ?? "all");
  const { keepWindows = Infinity } = options;
  if (expected.length > 2 * keepWindows) check(results.start > 0, "The results were never trimmed.");

  for (const { actor, from, windows, wasOvertaken } of crew.subscribers) {
    const least = from === "latest" ? 1 : keepWindows;
    const first = ends(expected).indexOf(ends(windows)[0]);
    const due = wasOvertaken
      ? expected.slice(first, first + windows.length)
      : expected.slice(-Math.max(least, windows.length));
    checkSame(ends(windows), ends(due), `${actor.name} did not get each window once and in order.`);
    for (const [index, update] of windows.entries())
      checkSame(comparable(update), due[index], `${actor.name} got a window that differs from brute force.`);
  }
  check(
    !crew.subscribers.at(-2)?.wasOvertaken,
    "A subscriber that came afterwards could not read what is kept.",
  );
}

export function checkAnswers(run) {
  const { cluster, crew, scenario } = run;
  const { options } = scenario;
  const logs = cluster.logs.partitionsOf(TOPIC).map(({ history }) => judged(history, scenario));
  const partitions = logs.map((entries) => readPartition(entries, scenario));
  const baskets = partitions.flatMap((partition) => partition.baskets);
  // A resent row with no time may open its basket again, which no window holds.
  const inWindows = (all) => all.filter(({ time }) => time !== null || options.window === "all").length;
  if (options.grace === undefined && !Object.values(scenario.mishaps).some(Boolean))
    checkSame(inWindows(baskets), inWindows(scenario.baskets), "The feed lost a basket.");
  checkWindows(run, baskets);
  checkDeadLetters(cluster, partitions);
  checkWarnings(crew.subscribers.at(-1), logs, partitions, cluster);
  if (scenario.edition > 1) checkBadClocks(logs, scenario);
}

/** A clock that is ahead moves no watermark, and only its rows are taken to be from the future. */
function checkBadClocks(logs, { baskets, options, scale }) {
  const { size, step, grace } = shapeOf(options);
  const ahead = new Set(baskets.filter(({ isAhead }) => isAhead).map(({ id }) => id));
  const latest = Math.max(...baskets.filter(({ isAhead }) => !isAhead).map(({ time }) => time ?? -Infinity));
  for (const { watermark, by, verdict, row } of logs.flat()) {
    const furthest = latest + 6 * scale + (by === "clock" ? Math.max(size, step) + grace : 0);
    if (by === "rows" || by === "clock")
      check(watermark <= furthest, `A bad clock moved the watermark to ${watermark}.`);
    if (verdict === "future") check(ahead.has(row.basket), `Basket ${row.basket} is not from the future.`);
  }
}

/** A subscriber that comes afterwards is told of each late and future row, and of baskets that are spread. */
function checkWarnings({ actor, warnings }, logs, partitions, cluster) {
  const afterEnd = cluster.logs
    .partitionsOf(TOPIC)
    .reduce((sum, { end }, index) => sum + end - 1 - partitions[index].endsAt, 0);
  for (const kind of ["late", "future"]) {
    const due = partitions
      .flatMap(({ deadLetters }) => [...deadLetters.values()])
      .filter((reason) => reason === kind).length;
    const told = warnings.get(kind)?.rows ?? 0;
    check(
      told >= due && told <= due + afterEnd,
      `${actor.name} was told of ${told} ${kind} rows, and there were ${due}.`,
    );
  }
  const ids = logs.flatMap((entries) => [
    ...new Set(entries.filter(({ row, verdict }) => row && !verdict).map(({ row }) => row.basket)),
  ]);
  const isSpread = new Set(ids).size < ids.length;
  if (isSpread || afterEnd === 0)
    checkSame(warnings.has("spread"), isSpread, `${actor.name} was misinformed of spread baskets.`);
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

/** How many closed windows the workers hold. */
const heldWindows = ({ crew }) =>
  crew.live
    .flatMap(({ metrics }) => Object.values(metrics.openWindows.hashMap))
    .reduce((sum, { value }) => sum + value, 0);

/** Where the wall clock closes nothing, one partition may stay ahead of another, and rightly hold windows. */
export const mayStayAhead = ({ scenario }) =>
  scenario.options.grace !== undefined && scenario.timing.idleTimeoutMs === Infinity;

export const isAtRest = (run) => mayStayAhead(run) || heldWindows(run) === 0;

export const STILL_HELD = "shards or results are still held, though their windows are published.";

/** Asks the garbage collector. A cumulative window keeps its last shard in each partition. */
function surplusOf(run) {
  const { crew, scenario } = run;
  collectGarbage();
  const held = crew.live.flatMap(({ watched }) => watched).filter((ref) => ref.deref() !== undefined).length;
  const standing = scenario.options.window.startsWith("cumulative") ? scenario.partitions : 0;
  // A view for early results keeps the shards of its windows until the next is taken.
  if ("emitEvery" in scenario.options) return 0;
  return held - heldWindows(run) - standing;
}

export async function checkFreed(run) {
  if (surplusOf(run) <= 0) return;
  // The wall clock may just have closed a window, which the gauges do not show yet.
  await run.world.runFor(2500);
  const surplus = surplusOf(run);
  check(surplus <= 0, `${surplus} ${STILL_HELD}`);
}
