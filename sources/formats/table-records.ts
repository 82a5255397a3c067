import { listOf } from "../../schemas/options/fields.js";
import { INPUT_OPTIONS } from "../../schemas/options/input.js";
import type { Reader, Workbench } from "../batches/reader.js";
import { BASKET_NAME, namesTable } from "../detect/column-names.js";
import { namesRow } from "../detect/column-shapes.js";
import { columnsLike, type Sniffed } from "../detect/header.js";
import { chooseFields, type Fields } from "../fields/choose-fields.js";
import type { Path } from "../fields/paths.js";
import { RowPicker } from "../fields/row-picker.js";
import { quoted } from "../files/reading.js";
import { isLanguage } from "../words/language.js";
import { describeColumns, type HeadedFile, headedFiles, readRows, timeColumnOf } from "./headed-files.js";
import { PickedRows } from "./picked-rows.js";
import { tableShape } from "./table-columns.js";
import { pathInTable } from "./table-paths.js";
import { languageColumnOf, returnsAreText } from "./tweets.js";
import { itemColumnsOf, itemsOfRow, type WideFormat } from "./wide-rows.js";

/** A table of items or of texts, whose fields are chosen as a topic's are. Plainer choices have faster readers. */
export async function tableRecordsReader(
  format: "table" | "tweets" | WideFormat,
  inputs: readonly Sniffed[],
  bench: Workbench,
): Promise<Reader> {
  const { reading, options: given } = bench;
  const textColumn = format === "tweets" ? (given.textColumn ?? INPUT_OPTIONS.textColumn.default) : undefined;
  const options = { ...given, textColumn };
  const wanted = [...listOf(options.basketColumn), options.itemColumn, textColumn];
  const wide = format === "onehot" || format === "attributes" ? format : null;
  const files = headedFiles(inputs, wanted, wide === null ? namesTable : () => false, options.separator);
  const chosen = await Promise.all(files.map((file) => fieldsOf(file, wide !== null, { ...bench, options })));
  const rows = new PickedRows(bench, chosen[0]?.baskets.length === 0);
  const columnOf = (path: Fields["label"] | undefined): number => (path?.legs[0][0] as number) ?? -1;
  const itemColumns = files.map((file, index) => {
    const { baskets, times } = chosen[index];
    return wide === null ? [] : itemColumnsOf(file, options, [...baskets, ...times].map(columnOf));
  });

  return {
    format,
    ...rows.parts,
    details(): string[] {
      const [{ baskets = [], item = null, label = null, times = [] } = {}] = chosen;
      const roles = [
        ...baskets.map((path) => ({ baskets: columnOf(path) })),
        {
          [format === "tweets" ? "words" : "items"]: wide === null ? columnOf(item) : -1,
          labels: columnOf(label),
        },
        ...times.map((path) => ({ times: columnOf(path) })),
      ];
      const { itemSeparator = null } = chosen[0] ?? {};
      return [
        ...new Set(roles.flatMap((role) => describeColumns(files, role))),
        ...(item !== null && item.legs.length > 1 ? ["as lists"] : []),
        ...(itemSeparator === null ? [] : [`joined by ${quoted(itemSeparator)}`]),
        ...(wide !== null && files.length > 0 ? [`items from ${itemColumns[0].length} columns`] : []),
      ];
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
            const value: unknown[] = record.texts();
            const { names } = file.header;
            if (wide !== null)
              value[names.length] = itemsOfRow(wide, names, itemColumns[index], value as string[]);
            rows.add(pickers[index].pick({ value }));
          },
          words !== null && (await returnsAreText(file.file)),
        );
      }
      rows.finish(new Set(options.without), new Set(pickers.flatMap(({ dropped }) => [...dropped])));
    },
  };
}

/** A record is the list of a row's cells. Columns that no flag names are found as in the plainer readers. */
function fieldsOf(headed: HeadedFile, isWide: boolean, bench: Workbench): Promise<Fields> {
  const { file, header } = headed;
  const { options } = bench;
  const shape = options.textColumn === undefined && !isWide ? tableShape(headed, bench) : null;
  const named = columnsLike(header, BASKET_NAME).find((at) => namesRow(header.names[at], at));
  // A wide row's items are put after its cells.
  const found = isWide ? { baskets: named, items: header.names.length, labels: -1 } : shape?.columns;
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
    const column = guesses.get(name);
    const path: Path =
      column === undefined
        ? pathInTable(headed, name, flag)
        : { text: header.names[column] ?? "", root: "value", legs: [[column]] };
    return flag === "--item-column" && shape?.hasLists && path.legs.length === 1
      ? { ...path, legs: [...path.legs, []] }
      : path;
  });
}
