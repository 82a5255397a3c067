import { endOf } from "../../operators/messages.js";
import { WindowParts } from "../../operators/state/window-parts.js";
import { rowsOf, topicsOf } from "../../pipelines/topics/names.js";
import { TagReader } from "../../pipelines/topics/source-tags.js";
import { check, checkSame, mayStayAhead } from "./checks.js";
import { JOB } from "./crew.js";
import { decoded } from "./describe.js";
import { TOPIC } from "./feed.js";
import { judgedRecords } from "./ingest-checks.js";
import { groupRows } from "./ingest-reference.js";
import { comparable, expectedWindows, readPartition } from "./reference.js";
import { judged } from "./verdicts.js";

const topics = topicsOf(JOB);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** For each round, the offsets that the partitions' views had reached, as their `seen` or `wanted` say. */
function viewsOf({ cluster: { logs } }, topic, kind) {
  const rounds = new Map();
  for (const record of logs.partitionsOf(topic).flatMap(({ history }) => history)) {
    const { upTo: round, partition, subject } = decoded("exchange", record);
    const [view, , said] = subject.split(" ");
    if (said === kind)
      rounds.set(round, Object.assign(rounds.get(round) ?? [], { [partition]: Number(view) }));
  }
  return [...rounds.values()];
}

/** Each window in the early topic, with its round's position. */
function publishedOf({ cluster: { logs } }) {
  const [parts, published] = [new Map(), new Map()];
  for (const found of logs.partitionsOf(topics.early)[0].history) {
    const [key, record] = [String(found.key), decoded("update", found)];
    parts.set(key, parts.get(key) ?? new WindowParts());
    parts.get(key).add(record);
    if (record.kind === "WINDOW")
      published.set(key, {
        position: Number.parseInt(key, 10),
        ...parts.get(key).assemble(record, null).result,
      });
  }
  return [...published.values()];
}

/** The baskets if the rows had ended at these offsets. Null where rows that wait for another source may be late. */
function basketsAt(views, run) {
  const { cluster, scenario } = run;
  const logs = cluster.logs.partitionsOf(scenario.source ? rowsOf(JOB) : TOPIC);
  const read = logs.map(({ history }, partition) => history.slice(0, views[partition]));
  if (!scenario.source)
    return read.flatMap(
      (history) => readPartition([...judged(history, scenario), { watermark: Infinity }], scenario).baskets,
    );
  const [tag, places] = [new TagReader(), new Set()];
  for (const record of read.flat().filter((one) => decoded("row", one)?.kind === "ROW")) {
    tag.read(record.header("bf"), 0, record.header("bf").length);
    places.add(`${tag.partition}/${tag.offset}`);
  }
  const sources = judgedRecords(run).map((records) => records.filter(({ place }) => places.has(place)));
  const { baskets, late } = groupRows(sources, scenario);
  return late.length > 0 && !scenario.options.sessionGap ? null : baskets;
}

/** Each early result is that of brute force on the rows read by then, and a subscriber's never go back. */
export function checkEarly(run) {
  const { crew, scenario } = run;
  if (!("emitEvery" in scenario.options)) return;
  const [published, rounds] = [publishedOf(run), viewsOf(run, topics.earlyRequests, "wanted")];
  const text = (result) => JSON.stringify(comparable(result));
  for (const [position, results] of byPosition(published)) {
    const readings = rounds.filter((views) => sum(views) === position).map((views) => basketsAt(views, run));
    if (readings.includes(null)) continue;
    for (const result of results) {
      const chosen = () => result.minCount;
      const due = readings.map((baskets) =>
        expectedWindows(baskets, scenario.options, chosen).find(
          ({ window }) => window?.end === result.window?.end,
        ),
      );
      const match = due.find((one) => JSON.stringify(one) === text(result)) ?? due[0];
      checkSame(comparable(result), match, `The results so far at ${position} differ from brute force.`);
    }
  }
  for (const { actor, early } of crew.subscribers) {
    const reached = new Map();
    for (const result of early) {
      const end = endOf(result.window);
      const next = published.filter(
        (one) => text(one) === text(result) && one.position > (reached.get(end) ?? -1),
      );
      check(next.length > 0, `${actor.name} got results so far that go back, or that were never published.`);
      reached.set(end, Math.min(...next.map(({ position }) => position)));
      const isFinal = result.afterFinal !== undefined && endOf(result.afterFinal.window) >= end;
      check(!isFinal, `${actor.name} got results so far of a window that was final.`);
    }
  }
}

function byPosition(published) {
  const positions = new Set(published.map(({ position }) => position));
  return Array.from(positions, (position) => [
    position,
    published.filter((one) => one.position === position),
  ]);
}

/** While the feed pauses, a round has looked at every row, and the live subscriber has what it found. */
export function hasCaughtUp(run) {
  const { cluster, crew, scenario } = run;
  if (!("emitEvery" in scenario.options) || mayStayAhead(run) || crew.subscribers[0].isDone) return true;
  const position = sum(cluster.logs.partitionsOf(TOPIC).map(({ end }) => end));
  const hasLooked = (topic, kind) => viewsOf(run, topic, kind).some((views) => sum(views) === position);
  const latest = publishedOf(run).filter((one) => one.position === position);
  const shown = (end) => crew.subscribers[0].early.findLast(({ window }) => endOf(window) === end);
  return (
    hasLooked(topics.earlyCounts, "seen") &&
    (latest.length > 0 || !hasLooked(topics.earlyRequests, "wanted")) &&
    latest.every(
      (one) =>
        JSON.stringify(comparable(shown(endOf(one.window)) ?? { itemsets: [] })) ===
        JSON.stringify(comparable(one)),
    )
  );
}
