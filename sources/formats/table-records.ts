import { listOf } from "../../schemas/options/fields.js";
import { INPUT_OPTIONS } from "../../schemas/options/input.js";
import type { Reader, Workbench } from "../batches/reader.js";
import { namesTable } from "../detect/column-names.js";
import { columnNamed, type Sniffed } from "../detect/header.js";
import { chooseFields, type Fields } from "../fields/choose-fields.js";
import { RowPicker } from "../fields/row-picker.js";
import { isLanguage } from "../words/language.js";
import { describeColumns, type HeadedFile, headedFiles, readRows, timeColumnOf } from "./headed-files.js";
import { PickedRows } from "./picked-rows.js";
import { tableColumns } from "./table-columns.js";
import { languageColumnOf, returnsAreText } from "./tweets.js";

/** A table of items or of texts, whose fields are chosen as a topic's are. Plainer choices have faster readers. */
export async function tableRecordsReader(
  format: "table" | "tweets",
  inputs: readonly Sniffed[],
  bench: Workbench,
): Promise<Reader> {
  const { reading, options: given } = bench;
  const textColumn = format === "tweets" ? (given.textColumn ?? INPUT_OPTIONS.textColumn.default) : undefined;
  const options = { ...given, textColumn };
  const wanted = [...listOf(options.basketColumn), options.itemColumn, textColumn];
  const files = headedFiles(inputs, wanted, namesTable, options.separator);
  const chosen = await Promise.all(files.map((file) => fieldsOf(file, { ...bench, options })));
  const rows = new PickedRows(bench, chosen[0]?.baskets.length === 0);
  const columnOf = (path: Fields["label"] | undefined): number => (path?.legs[0][0] as number) ?? -1;

  return {
    format,
    ...rows.parts,
    details(): string[] {
      const [{ baskets = [], item = null, label = null, times = [] } = {}] = chosen;
      const roles = [
        ...baskets.map((path) => ({ baskets: columnOf(path) })),
        { [format === "table" ? "items" : "words"]: columnOf(item), labels: columnOf(label) },
        ...times.map((path) => ({ times: columnOf(path) })),
      ];
      return [...new Set(roles.flatMap((role) => describeColumns(files, role)))];
    },
    async *read(): AsyncGenerator<void> {
      const pickers = chosen.map((fields) => new RowPicker(fields));
      for (const [index, file] of files.entries()) {
        const { words } = chosen[index];
        const languages = words === null ? -1 : languageColumnOf(file, words.language);
        yield* readRows(
          file,
          reading,
          (record) => {
            if (words !== null && languages >= 0 && !isLanguage(record.text(languages), words.language))
              return;
            rows.add(pickers[index].pick({ value: record.texts() }));
          },
          words !== null && (await returnsAreText(file.file)),
        );
      }
      rows.finish(new Set(options.without), new Set(pickers.flatMap(({ dropped }) => [...dropped])));
    },
  };
}

/** A record is the list of a row's cells. Columns that no flag names are found as in the plainer readers. */
function fieldsOf(headed: HeadedFile, bench: Workbench): Promise<Fields> {
  const { file, header } = headed;
  const { options } = bench;
  const found = options.textColumn === undefined ? tableColumns(headed, bench) : null;
  const guesses = new Map<string, number>();
  function guess(role: string, column: number = -1): string | undefined {
    if (column < 0) return undefined;
    guesses.set(`\0${role}`, column);
    return `\0${role}`;
  }
  const filled = {
    ...options,
    basketColumn: options.basketColumn ?? guess("baskets", found?.baskets),
    itemColumn: options.itemColumn ?? guess("items", found?.items),
    labelColumn: options.labelColumn ?? guess("labels", found?.labels),
    timeColumn: options.timeColumn ?? guess("times", timeColumnOf(file, header, bench)),
  };
  return chooseFields(filled, (name, flag) => {
    const column = guesses.get(name) ?? columnNamed(file, header, name, flag);
    return { text: guesses.has(name) ? header.names[column] : name, root: "value", legs: [[column]] };
  });
}
