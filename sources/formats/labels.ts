import { BasketflowError } from "../../schemas/errors.js";
import type { InputOptions } from "../../schemas/options/input.js";
import { canonical } from "../batches/byte-vocabulary.js";
import { ITEM_NAME, LABEL_NAME } from "../detect/column-names.js";
import { columnsLike, listColumns } from "../detect/header.js";
import { headText } from "../files/head-text.js";
import { closeAll } from "../files/input-file.js";
import { openFiles } from "../files/open-files.js";
import { Reading } from "../files/reading.js";
import { type HeadedFile, headedFiles, readRows } from "./headed-files.js";

const NAME = /^(?:name|title|label|description)$/;

/** The table of --labels, by id. */
export async function readLabels(
  path: string,
  { skipBadRows }: Pick<InputOptions, "skipBadRows">,
  signal?: AbortSignal,
): Promise<Labels> {
  const [files, reading] = [await openFiles([path], signal), new Reading({ skipBadRows }, signal)];
  const names = new Map<string, string>();
  try {
    for (const file of files) {
      const isHeader = (keys: readonly string[]): boolean =>
        keys.some((key) => NAME.test(key) || LABEL_NAME.test(key));
      const [headed] = headedFiles([{ file, head: await headText(file) }], ["1", "2"], isHeader, undefined);
      const [ids, labels] = columnsIn(headed);
      const rows = readRows(headed, reading, (record) => {
        const [id, name] = [ids, labels].map((column) => canonical(record.text(column)));
        if (name !== "" && !names.has(id)) names.set(id, name);
      });
      for await (const _ of rows);
    }
  } finally {
    await closeAll(files);
  }
  return { path, names, warnings: [...reading.warnings] };
}

export interface Labels {
  readonly path: string;
  readonly names: ReadonlyMap<string, string>;
  readonly warnings: readonly string[];
}

function columnsIn({ file, header }: HeadedFile): [ids: number, labels: number] {
  const [labels = 1] = [...columnsLike(header, LABEL_NAME), ...columnsLike(header, NAME)];
  const [ids = labels === 0 ? 1 : 0] = [...columnsLike(header, ITEM_NAME), ...columnsLike(header, /^id$/)];
  if (header.names.length > 1 && ids !== labels) return [ids, labels];
  throw new BasketflowError(
    "BAD_INPUT",
    `--labels needs a column of ids and then one of names, and ${file.name} has ${listColumns(header.names)}`,
  );
}
