import { listOf } from "../../schemas/options/fields.js";
import { INPUT_OPTIONS } from "../../schemas/options/input.js";
import type { Reader, Workbench } from "../batches/reader.js";
import { namesTable } from "../detect/column-names.js";
import type { Sniffed } from "../detect/header.js";
import { chosenLanguage, isLanguage } from "../words/language.js";
import { headedFiles, timeColumnOf } from "./headed-files.js";
import { type RecordTable, tableRecordsReader } from "./table-records.js";
import { languageColumnOf, returnsAreText } from "./tweets.js";

/** A table of texts that are filtered, or joined by a basket id. */
export async function tweetRecordsReader(inputs: readonly Sniffed[], bench: Workbench): Promise<Reader> {
  const { textColumn = INPUT_OPTIONS.textColumn.default, basketColumn, separator } = bench.options;
  const language = chosenLanguage(bench.options.language);
  const tables: RecordTable[] = [];
  for (const headed of headedFiles(inputs, [...listOf(basketColumn), textColumn], namesTable, separator)) {
    const languages = languageColumnOf(headed, language);
    tables.push({
      headed,
      columns: { times: timeColumnOf(headed.file, headed.header, bench) },
      keepsReturns: await returnsAreText(headed.file),
      recordOf: (cells) => (languages < 0 || isLanguage(cells[languages] ?? "", language) ? cells : null),
    });
  }
  return tableRecordsReader("tweets", tables, { ...bench, options: { ...bench.options, textColumn } });
}
