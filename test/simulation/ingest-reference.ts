// What a job on a user's topic must make of its records, whichever ingester was faster or died.
import { from } from "rxjs";
import { deriveWatermarks } from "../../operators/derive-watermarks.js";
import { screenFuture } from "../../operators/screen-future.js";
import { RowBuilder } from "../../operators/state/row-builder.js";
import { rowsOf } from "../../pipelines/topics/names.js";
import { TagReader } from "../../pipelines/topics/source-tags.js";
import { StringVocabulary } from "../../schemas/data/vocabulary.js";
import { checkOptions } from "../../schemas/options/check.js";
import { ingestSettingsOf, JOB_OPTIONS, jobSettingsOf } from "../../schemas/options/job-settings.js";
import { JOB } from "./crew.js";
import { decoded } from "./describe.js";
import { readPartition } from "./reference.js";
import { SOURCE, STOP_AT } from "./user-feed.js";

const START = { offset: 0, watermark: -Infinity };

/** Each record up to the job's stop: its `place`, and its `row` or else a `verdict`. */
export function recordsOf({ cluster, scenario: { options } }, ends) {
  return cluster.logs.partitionsOf(SOURCE).map(({ history }, source) => {
    const stop = ends?.[source] ?? history.findIndex(({ timestamp }) => timestamp >= STOP_AT);
    return history.slice(0, stop).map(({ offset, timestamp, value }) => {
      const known = { place: `${source}/${offset}`, offset, timestamp };
      if (value === null) return { ...known, verdict: "tombstones" };
      if (/^not|"sku":\{/.test(value)) return { ...known, verdict: "undecodable" };
      const { order, at, lines } = JSON.parse(value);
      const basket = options.basketColumn ? order : known.place;
      return { ...known, row: { basket, time: at, items: lines.map(({ sku }) => ({ id: sku })) } };
    });
  });
}

/** Gives each row the watermark that its own partition had before it, from one undisturbed reading of that. */
export function judgeBySources(sources, { options }) {
  const settings = ingestSettingsOf(jobSettingsOf(checkOptions(JOB_OPTIONS, options)));
  for (const records of sources) {
    const builder = new RowBuilder(new StringVocabulary());
    for (const { row, offset, timestamp } of records.filter(({ row }) => row)) {
      builder.enterBasket(row.basket);
      builder.endRow(row.time ?? Number.NaN, offset, timestamp);
    }
    let epoch = -Infinity;
    const onFuture = ({ origins }, run) =>
      Object.assign(records[origins.offsets[run]], { verdict: "future" });
    from([...builder.take(() => null), { kind: "watermark", time: Infinity, offset: 0 }])
      .pipe(screenFuture(settings, START, onFuture), deriveWatermarks(settings, START))
      .subscribe((event) => {
        if (event.kind === "watermark") epoch = event.time;
        for (const offset of event.origins?.offsets ?? []) records[offset].epoch = epoch;
      });
  }
}

/** Where the wall clock or a new partition has a say, only the rows topic shows what each row met when it first came. */
export function judgeByRows(sources, { cluster, scenario }) {
  const tag = new TagReader();
  for (const { history } of cluster.logs.partitionsOf(rowsOf(JOB))) {
    const watermarks = Array(scenario.source.sources).fill(-Infinity);
    let lowest = -Infinity;
    for (const record of history) {
      const [row, header] = [decoded("row", record), record.header("bf")];
      if (row === null) continue;
      tag.read(header, 0, header.length);
      while (watermarks.length < Math.max(tag.partitions, tag.partition + 1)) watermarks.push(-Infinity);
      if (row.kind === "ROW")
        sources[tag.partition][tag.offset].epoch ??= Math.max(lowest, watermarks[tag.partition]);
      else watermarks[tag.partition] = Math.max(watermarks[tag.partition], row.time ?? Infinity);
      lowest = Math.max(lowest, Math.min(...watermarks));
    }
  }
  for (const record of sources.flat())
    if (record.row && record.epoch === undefined) record.verdict = "future";
}

/** The baskets, and the places of the rows that are late. */
export function groupRows(sources, scenario) {
  const rows = sources.flat().filter(({ verdict }) => verdict === undefined);
  if (scenario.options.sessionGap)
    return inSessions(rows, 1000 * Number.parseInt(scenario.options.sessionGap, 10));
  const entries = rows
    .toSorted((a, b) => (a.epoch < b.epoch ? -1 : Number(a.epoch > b.epoch)))
    .flatMap(({ epoch, place, row }) => [{ watermark: epoch }, { offset: place, row }]);
  const { baskets, deadLetters } = readPartition([...entries, { watermark: Infinity }], scenario);
  return { baskets, late: [...deadLetters.keys()] };
}

function inSessions(rows, gap) {
  const isLate = ({ row: { time }, epoch }) => time !== null && time < epoch;
  const [baskets, latest] = [[], new Map()];
  const inOrder = rows.filter((one) => !isLate(one)).toSorted((a, b) => a.row.time - b.row.time);
  for (const { basket, time, items } of inOrder.map(({ row }) => row)) {
    const key = `${basket} ${time === null}`;
    if (!latest.has(key) || time - latest.get(key).last > gap)
      latest.set(key, baskets[baskets.push({ time, items: [], after: -Infinity }) - 1]);
    Object.assign(latest.get(key), { last: time }).items.push(...items.map(({ id }) => id));
  }
  return { baskets, late: rows.filter(isLate).map(({ place }) => place) };
}
