import { topicsOf } from "../../pipelines/topics/names.js";
import { check, checkSame, checkWindows } from "./checks.js";
import { JOB } from "./crew.js";
import { decoded } from "./describe.js";
import { groupRows, judgeByRows, judgeBySources, recordsOf } from "./ingest-reference.js";
import { originOf, SOURCE } from "./user-feed.js";

const topics = topicsOf(JOB);

/** The records of each partition of the user's topic, with what each met. */
export function judgedRecords(run) {
  const { source, timing } = run.scenario;
  const { stop } = JSON.parse(run.cluster.logs.partitionsOf(topics.settings)[0].history[0].value);
  const sources = recordsOf(run, stop.offsets);
  const goesByLogsAlone = timing.idleTimeoutMs === Infinity && !source.grows;
  if (goesByLogsAlone) judgeBySources(sources, run.scenario);
  else judgeByRows(sources, run);
  return sources;
}

/** Every record of the user's topic is counted, left out by a rule of the manual, or a dead letter. */
export function checkIngested(run) {
  const { cluster, scenario, crew } = run;
  const { timing } = scenario;
  const sources = judgedRecords(run);
  const { baskets, late } = groupRows(sources, scenario);
  checkWindows(run, baskets);

  const placesOf = (wanted) =>
    sources.flat().flatMap(({ verdict, place }) => (verdict === wanted ? place : []));
  const due = {
    late,
    ...Object.fromEntries(["undecodable", "future", "tombstones"].map((kind) => [kind, placesOf(kind)])),
  };
  const farAhead = originOf(scenario) + 3_600_000;
  for (const { verdict, row, place } of sources.flat())
    check(verdict !== "future" || row.time > farAhead, `Record ${place} was lost, or wrongly set aside.`);
  const letters = cluster.logs
    .partitionsOf(topics.deadLetters)[0]
    .history.map((record) => decoded("dead-letter", record));
  const { actor, warnings } = crew.subscribers.at(-1);
  for (const [kind, places] of Object.entries(due)) {
    // In a silence the wall clock says when held rows are judged, which a second reading may see otherwise.
    if (kind === "future" && timing.idleTimeoutMs < Infinity) continue;
    const sent = letters.flatMap(({ topic, reason, partition, offset }) =>
      topic === SOURCE && reason === kind ? `${partition}/${offset}` : [],
    );
    checkSame(
      [...new Set(sent)].sort(),
      kind === "tombstones" ? [] : places.toSorted(),
      `The wrong records are ${kind}.`,
    );
    checkSame(
      warnings.get(kind)?.rows ?? 0,
      places.length,
      `${actor.name} was misinformed of how many are ${kind}.`,
    );
  }
  check(
    cluster.logs.partitionsOf(SOURCE).every(({ history }) => history.every((record) => !record.header("bf"))),
    "The job wrote to the user's topic.",
  );
}
