import type { LogRecord, Ports } from "../../infra/ports.js";
import type { RecordFormat } from "../../infra/registry/values/value-decoder.js";
import type { Clock } from "../../schemas/data/input.js";
import { RoundedNumber } from "../../schemas/data/json.js";
import { BasketflowError } from "../../schemas/errors.js";
import type { JobSettings } from "../../schemas/options/job-settings.js";
import { avroSchema, type RowRecord } from "../../schemas/wire/records.js";
import type { StoredSource } from "../../schemas/wire/stored.js";
import type { Fields } from "../../sources/fields/choose-fields.js";
import { fittingFlags } from "../../sources/fields/fitting-fields.js";
import { type Roots, RowPicker } from "../../sources/fields/row-picker.js";
import { spellsLists } from "../../sources/fields/spelled-lists.js";
import { checkPaths, listPaths } from "../../sources/fields/survey.js";
import { faultIn, fieldsOfJob, formatOfJob, keyUseOf } from "../ingest/record-reader.js";
import { type KeyUse, RecordRoots } from "../ingest/record-roots.js";
import { learnHabits, readTime } from "../ingest/record-times.js";
import { decodeOr } from "../topics/dead-letters.js";

/** From each end of each partition, as a topic's schema may have changed on the way. */
const SAMPLED_RECORDS = 200;
const SAMPLED_PARTITIONS = 8;
const FEWEST_TO_REFUSE = 3;

interface Decoded {
  readonly sample: Roots[];
  readonly formats: Set<RecordFormat>;
  readonly faults: string[];
}

/** Some of the records that have a value, from `starts` on. */
export async function sampleTopic(
  { admin, reader }: Ports,
  topic: string,
  starts: readonly number[],
  signal: AbortSignal,
): Promise<LogRecord[]> {
  const ranges = (await admin.ranges(topic)).map(({ start, end }, partition) => {
    // A job that begins at the end can only go by the past.
    return {
      partition,
      end,
      start:
        starts[partition] < end ? Math.max(start, starts[partition]) : Math.max(start, end - SAMPLED_RECORDS),
    };
  });
  const spans = ranges
    .filter(({ start, end }) => start < end)
    .slice(0, SAMPLED_PARTITIONS)
    .flatMap((range) =>
      range.end - range.start > SAMPLED_RECORDS
        ? [range, { ...range, start: Math.max(range.start + SAMPLED_RECORDS, range.end - SAMPLED_RECORDS) }]
        : range,
    );
  const parts = spans.map(async ({ partition, start, end }) => {
    const found: LogRecord[] = [];
    for await (const records of reader.between({ topic, partition, offset: start }, end, signal)) {
      found.push(...records.filter(({ value }) => value !== null).slice(0, SAMPLED_RECORDS - found.length));
      if (found.length === SAMPLED_RECORDS) break;
    }
    return found;
  });
  return (await Promise.all(parts)).flat();
}

async function decodeSample(
  ports: Ports,
  topic: string,
  records: readonly LogRecord[],
  how: { format?: RecordFormat; keyUse: KeyUse; fields: Fields | null },
): Promise<Decoded> {
  const roots = new RecordRoots(ports.codecs.schemas, topic, how.format, how.keyUse, how.fields);
  const decoded: Decoded = { sample: [], formats: new Set(), faults: [] };
  await roots.prepare(records);
  for (const record of records) {
    try {
      roots.read(record, (found, format) => decoded.sample.push(found) && decoded.formats.add(format));
    } catch (error) {
      decoded.faults.push(faultIn(error));
    }
  }
  return decoded;
}

/** For a job that names no item: refuses a topic that holds other records than our rows, and says what would fit. */
export async function refuseUnchosenFields(
  ports: Ports,
  topic: string,
  records: readonly LogRecord[],
  settings: JobSettings,
  isOwnFormat: boolean,
): Promise<void> {
  const rows = ports.codecs.decoder<RowRecord>(avroSchema("row"), { topic });
  if (isOwnFormat) {
    await rows.prepare(records);
    if (records.some((record) => decodeOr(rows, record, () => {}) !== null)) return;
  }
  const how = { format: formatOfJob(settings), keyUse: "plain", fields: null } as const;
  const { sample, formats } = await decodeSample(ports, topic, records, how);
  const paths = listPaths(sample.map(({ value }) => ({ value })));
  // What cannot be read at all is for the dead letters to explain.
  if (isOwnFormat && paths === "") return;
  const flags = fittingFlags(sample);
  const what = paths === "" ? "Give" : `Topic "${topic}" holds ${namesOf(formats)} records, so give`;
  const advice =
    paths === ""
      ? ""
      : ` ${flags === "" ? "" : `These would fit: ${flags}. `}The paths there are ${listPaths(sample)}.`;
  throw new BasketflowError(
    "BAD_OPTION",
    `${what} --item-column or --text-column, to say where a record's items are.${advice}`,
  );
}

/** Holds a new job's fields against a sample of its topic, and learns from it what the flags leave open. */
export async function examineTopic(
  ports: Ports,
  topic: string,
  records: readonly LogRecord[],
  settings: JobSettings,
  clock: Clock,
): Promise<Pick<StoredSource, "dateOrder" | "hasSmallTimes" | "hasFramedKeys" | "hasLists">> {
  const [fields, format] = [await fieldsOfJob(settings), formatOfJob(settings)];
  // A long's first byte is mostly zero too, so a key is taken to name a schema only if it then fits that.
  const framed =
    keyUseOf(fields, false) === "none" ? [] : records.filter(({ key }) => key?.[0] === 0).slice(0, 3);
  const tried = await decodeSample(ports, topic, framed, { format, keyUse: "decoded", fields });
  const hasFramedKeys = (framed.length > 0 && tried.faults.length === 0) || undefined;
  const keyUse = keyUseOf(fields, hasFramedKeys ?? false);
  const { sample, formats, faults } = await decodeSample(ports, topic, records, {
    format,
    keyUse: keyUse === "none" ? "plain" : keyUse,
    fields,
  });
  if (sample.length === 0) refuseAll(topic, faults);
  checkPaths(fields, sample, `topic "${topic}"`);

  const picker = new RowPicker(fields);
  const rows = sample.flatMap((roots) => attempt(() => picker.pick(roots).rows, faults)).flat();
  const habits = learnHabits(
    rows.map(({ time }) => time),
    clock,
    settings.options.dateOrder,
  );
  if (
    rows.flatMap(({ time }) => attempt(() => readTime(time, clock, habits), faults)).length === 0 &&
    faults.length >= records.length
  )
    refuseAll(topic, faults.reverse());
  if (formats.size > 0) ports.log.info(`Topic "${topic}" holds ${namesOf(formats)} records.`);
  if (habits.hasSmallTimes)
    ports.log.warn("The times are small numbers, and are read as milliseconds since 1970.");
  return { ...habits, hasFramedKeys, hasLists: spellsLists(fields, sample) || undefined };
}

function namesOf(formats: ReadonlySet<RecordFormat>): string {
  return Array.from(formats, (format) => ({ json: "JSON", avro: "Avro", protobuf: "Protobuf" })[format]).join(
    " and ",
  );
}

function attempt<T>(work: () => T, faults: string[]): T[] {
  try {
    return [work()];
  } catch (error) {
    // The sample is parsed only once, so a long number is still rounded there.
    if (!(error instanceof RoundedNumber)) faults.push(faultIn(error));
    return [];
  }
}

/** A few bad records stop nothing. So many, with no good one, show that the flags are wrong. */
function refuseAll(topic: string, faults: readonly string[]): void {
  if (faults.length >= FEWEST_TO_REFUSE)
    throw new BasketflowError(
      "BAD_INPUT",
      `No record in a sample of topic "${topic}" can be used. ${faults[0]}`,
    );
}
