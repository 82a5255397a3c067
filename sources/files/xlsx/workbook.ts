import { BasketflowError } from "../../../schemas/errors.js";
import { convertedFile } from "../converted-file.js";
import type { InputFile } from "../input-file.js";
import { readError } from "../read-error.js";
import { quoted } from "../reading.js";
import { asCsv } from "./sheet-cells.js";
import { type Attributes, richText, type Visitor, walk } from "./walk-xml.js";

const MOST_SHARED_TEXT = 512 * 1024 * 1024;

/** One sheet of an xlsx file, as CSV. `parts` are the zip's entries by their names. */
export async function sheetOf(
  path: string,
  parts: ReadonlyMap<string, InputFile>,
  wanted: string | undefined,
): Promise<InputFile> {
  async function visit(name: string, visitor: Visitor): Promise<void> {
    try {
      if (parts.has(name)) for await (const _ of walk(parts.get(name)?.chunks() ?? [], visitor));
    } catch (error) {
      throw readError(path, error);
    }
  }
  async function tagsIn(name: string): Promise<(wanted: string) => Attributes[]> {
    const tags: [string, Attributes][] = [];
    await visit(name, { open: (tag, attributes) => void tags.push([tag, attributes]) });
    return (one) => tags.flatMap(([tag, attributes]) => (tag === one ? [attributes] : []));
  }

  const [book, links] = [await tagsIn("xl/workbook.xml"), await tagsIn("xl/_rels/workbook.xml.rels")];
  const sheets = book("sheet");
  const sheet = sheets.find(({ name, state }) =>
    wanted === undefined ? !/hidden/i.test(state ?? "") : name.toLowerCase() === wanted.toLowerCase(),
  );
  const id = Object.entries(sheet ?? {}).find(([key]) => key.endsWith(":id"))?.[1];
  const target = links("Relationship").find(({ Id }) => Id === id)?.Target ?? "";
  const part = parts.get(target.startsWith("/") ? target.slice(1) : `xl/${target}`);
  if (sheet === undefined || part === undefined)
    throw new BasketflowError(
      "BAD_OPTION",
      `${path} has no such sheet; give --sheet one of ${sheets.map(({ name }) => quoted(name)).join(", ")}`,
    );
  if ((parts.get("xl/sharedStrings.xml")?.size ?? 0) > MOST_SHARED_TEXT)
    throw new BasketflowError(
      "INPUT_LIMIT",
      `${path} holds over ${MOST_SHARED_TEXT >> 20} MiB of text; save it as CSV`,
    );

  const [strings, isDate, formats]: [string[], boolean[], Map<string, string>] = [[], [], new Map()];
  await visit(
    "xl/sharedStrings.xml",
    richText("si", (text) => strings.push(text)),
  );
  let inCellStyles = false;
  await visit("xl/styles.xml", {
    open(tag, { numFmtId, formatCode }) {
      if (tag === "numFmt") formats.set(numFmtId, formatCode);
      if (tag === "xf" && inCellStyles) isDate.push(showsDate(Number(numFmtId), formats.get(numFmtId)));
      inCellStyles ||= tag === "cellXfs";
    },
  });
  const epoch = /^(?:1|true)$/.test(book("workbookPr")[0]?.date1904 ?? "") ? 24_107 : 25_569;
  const file = convertedFile(part, path, (chunks) => asCsv(chunks, { strings, isDate, epoch }));
  const others =
    wanted === undefined ? sheets.filter((one) => one !== sheet).map(({ name }) => quoted(name)) : [];
  return Object.assign(file, {
    warning:
      others.length === 0
        ? undefined
        : `of ${path} only the sheet ${quoted(sheet.name)} was read; for ${others.join(" or ")}, pass --sheet`,
    part: `sheet ${quoted(sheet.name)}${sheets.length > 1 ? ` of ${sheets.length}` : ""}`,
  });
}

function showsDate(id: number, code: string | undefined): boolean {
  if (code !== undefined) return /[dmyhs]/i.test(code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, ""));
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
}
