import type { LogRecord, Schemas } from "../../infra/ports.js";
import type { RecordFormat } from "../../infra/registry/values/value-decoder.js";
import { RoundedNumber } from "../../schemas/data/json.js";
import { BasketflowError } from "../../schemas/errors.js";
import { type JobSettings, keepsNoBreakSpaces, settingsOfJob } from "../../schemas/options/job-settings.js";
import type { Stored, StoredSource } from "../../schemas/wire/stored.js";
import { chooseFields, type Fields, pathsOf } from "../../sources/fields/choose-fields.js";
import { isInOtherLanguage, retractionIn } from "../../sources/fields/envelopes.js";
import { parsePath } from "../../sources/fields/paths.js";
import { type Picked, type Roots, RowPicker } from "../../sources/fields/row-picker.js";
import { asLists } from "../../sources/fields/spelled-lists.js";
import { RowFault } from "../../sources/files/limits.js";
import { type KeyUse, RecordRoots } from "./record-roots.js";
import { readTime } from "./record-times.js";

export interface ReadRecord {
  /** Null for a record that deletes a row, or is in another language. */
  readonly picked: Picked | null;
  /** One for each of its rows. */
  readonly times: readonly number[];
  readonly isRetraction: boolean;
}

export interface RecordReader {
  prepare(records: readonly LogRecord[]): Promise<void>;
  /** The rows of a record that has a value, or why it is a dead letter. */
  read(record: LogRecord): ReadRecord | string;
}

/** With no field for it, a record's time is its Kafka timestamp. */
export function fieldsOfJob(settings: JobSettings, names?: Fields["names"]): Promise<Fields> {
  const choice = {
    timeColumn: "@timestamp",
    ...settings.options,
    names,
    keepsSpaces: keepsNoBreakSpaces(settings),
  };
  return chooseFields(choice, (name, flag) => parsePath(name, flag, true));
}

export function formatOfJob({
  options: { valueFormat },
}: Pick<JobSettings, "options">): RecordFormat | undefined {
  return valueFormat === "row" ? undefined : valueFormat;
}

export function keyUseOf(fields: Fields, hasFramedKeys: boolean): KeyUse {
  const paths = pathsOf(fields).flatMap(([, path]) => (path.root === "@key" ? path : []));
  if (paths.length === 0) return "none";
  return hasFramedKeys || paths.some(({ text }) => text !== "@key") ? "decoded" : "plain";
}

export async function openRecordReader(
  stored: Stored<"jobSettings">,
  schemas: Schemas | null,
  names?: Fields["names"],
): Promise<RecordReader> {
  const [settings, source] = [settingsOfJob(stored), stored.source as StoredSource];
  const fields = await fieldsOfJob(settings, names);
  const keyUse = keyUseOf(fields, source.hasFramedKeys ?? false);
  const roots = new RecordRoots(schemas, source.topic, formatOfJob(settings), keyUse, fields);
  const picker = new RowPicker(source.hasLists ? asLists(fields) : fields);
  const clock = stored.clock ?? "timestamp";
  const habits = { ...source, timeZone: settings.options.timeZone };

  function take(record: Roots): ReadRecord {
    const retraction = retractionIn(record.value);
    const isWanted = retraction !== "delete" && !isInOtherLanguage(record.value, fields);
    const picked = isWanted ? picker.pick(record) : null;
    const times = picked?.rows.map(({ time }) => readTime(time, clock, habits)) ?? [];
    return { picked, times, isRetraction: retraction !== null };
  }

  return {
    prepare: (records) => roots.prepare(records),
    read(record: LogRecord): ReadRecord | string {
      try {
        return roots.read(record, take);
      } catch (error) {
        return faultIn(error);
      }
    },
  };
}

/** In a sentence. An error that is no fault of the record's is thrown on. */
export function faultIn(error: unknown): string {
  if (error instanceof BasketflowError && error.code === "UNDECODABLE_RECORD") return error.message;
  if (error instanceof RowFault || error instanceof RoundedNumber)
    return `The record cannot be used: ${error.message}.`;
  throw error;
}
