import { BasketflowError } from "../../schemas/errors.js";
import type { Reader, Workbench } from "../batches/reader.js";
import { chooseFields, type FieldChoice, type Fields, pathsOf } from "../fields/choose-fields.js";
import { isInOtherLanguage, retractionIn, unwrapped } from "../fields/envelopes.js";
import { fittingFields, fittingFlags, flagsWithin } from "../fields/fitting-fields.js";
import { depthOf, parsePath } from "../fields/paths.js";
import { type Roots, RowPicker } from "../fields/row-picker.js";
import { dayPath, doubtsAbout } from "../fields/sample-doubts.js";
import { asLists, spellsLists } from "../fields/spelled-lists.js";
import { checkPaths, listPaths } from "../fields/survey.js";
import { quoted, type Reading } from "../files/reading.js";
import { PickedRows } from "./picked-rows.js";

/** Files of records. */
export interface Records {
  readonly format: Reader["format"];
  /** Hands over each record. `take` may throw a RowFault. */
  read(take: (record: unknown) => void, endFile: (name: string) => void): AsyncIterable<void>;
}

const ROLES: Readonly<Record<string, string>> = {
  "--item-column": "items",
  "--text-column": "words",
  "--basket-column": "baskets",
  "--label-column": "labels",
  "--time-column": "times",
};

/** The fields that the options name, which must be in the sample. Items that spell lists are taken as those. */
export async function fieldsIn(
  { name, sample }: { readonly name: string; readonly sample: readonly unknown[] },
  options: FieldChoice,
  { warnings }: Reading,
): Promise<Fields> {
  const fields = await chooseFields(options, (text, flag) => parsePath(text, flag, false));
  const roots = sample.map((value) => ({ value: unwrapped(value, fields) }));
  checkPaths(fields, roots, name);
  for (const doubt of doubtsAbout(fields, roots)) warnings.add(doubt);
  return { ...(spellsLists(fields, roots) ? asLists(fields) : fields), day: dayPath(fields, roots) };
}

export function describeFields(fields: Fields): string[] {
  return pathsOf(fields).flatMap(([flag, { text }]) =>
    flag === "--filter" ? [] : `${ROLES[flag]} from ${quoted(text)}`,
  );
}

/** Records, whose fields are chosen as a topic's are. */
export function recordsReader(records: Records, fields: Fields, bench: Workbench): Reader {
  const { reading } = bench;
  const picker = new RowPicker(fields);
  const rows = new PickedRows(
    bench,
    fields.baskets.length === 0 && fields.times.every((path) => depthOf(path) === 0),
  );
  rows.watchDays(fields.day);
  let mostItems = 0;
  const leftOut = { retractions: 0, otherLanguages: 0 };

  function take(record: unknown): void {
    const [value, retraction] = [unwrapped(record, fields), retractionIn(record)];
    if (isInOtherLanguage(value, fields)) leftOut.otherLanguages++;
    else if (retraction !== "delete") {
      const picked = picker.pick({ value });
      mostItems = Math.max(mostItems, picked.ids.length);
      rows.add(picked);
    }
    if (retraction !== null) leftOut.retractions++;
  }

  return {
    format: records.format,
    ...rows.parts,
    details: (): string[] => [
      ...describeFields(fields),
      ...(leftOut.otherLanguages > 0 ? [`rows in other languages left out: ${leftOut.otherLanguages}`] : []),
    ],
    async *read(): AsyncGenerator<void> {
      yield* records.read(take, (name) => rows.endFile(name));
      rows.finish(fields, picker.dropped);
      if (reading.rows === 1 && fields.baskets.length === 0 && mostItems > 1)
        reading.warnings.add(
          "the input is one record, and so one basket; if it holds several, name their ids with --basket-column",
        );
      if (reading.rows > 1 && fields.baskets.length === 0 && mostItems === 1 && depthOf(fields.item) === 0)
        reading.warnings.add(
          "each record is a basket of one item; if several make one basket, name their id with --basket-column",
        );
      if (leftOut.retractions > 0)
        reading.warnings.add(
          `${leftOut.retractions} of the records update or delete a row, and what they replace still counts`,
        );
    },
  };
}

/** For records that do not show where their items are. */
export function askForFields(name: string, records: readonly unknown[]): BasketflowError {
  const sample = records.map((value) => ({ value }));
  const paths = listPaths(sample);
  const cure = (records.length === 1 ? cureForOne(sample) : null) ?? cureBy(fittingFlags(sample, false));
  return new BasketflowError(
    "AMBIGUOUS_INPUT",
    `the records of ${name} have no list of plain "items"; ${cure}${paths === "" ? "" : ` (the paths there are ${paths})`}`,
  );
}

function cureBy(flags: string): string {
  return flags === ""
    ? "say where with --item-column, and with --basket-column if each record is one item"
    : `pass ${flags}`;
}

/** The one record may hold all the baskets. Null if it is plainly one of them. */
function cureForOne(sample: readonly Roots[]): string | null {
  const flags = flagsWithin(sample[0]);
  if (flags !== null) return cureBy(flags);
  const fields = Object.values(sample[0].value ?? {});
  const isMap =
    fields.length > 2 &&
    fields.every((field) => typeof field === "object") &&
    fittingFields(sample, false).itemColumn?.includes("[].") !== true;
  return isMap
    ? "they seem to be the fields of one object, so save them as a list, or a record a line"
    : null;
}
