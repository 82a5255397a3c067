import { BasketflowError } from "../../schemas/errors.js";
import { listOf } from "../../schemas/options/fields.js";
import { ByteVocabulary } from "../batches/byte-vocabulary.js";
import type { Reader, Workbench } from "../batches/reader.js";
import { columnNamed, type Sniffed } from "../detect/header.js";
import type { InputFile } from "../files/input-file.js";
import { RowFault } from "../files/limits.js";
import { readLines } from "../files/read-lines.js";
import { quoted } from "../files/reading.js";

const QUOTED = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
const ATTRIBUTE = new RegExp(String.raw`^@attribute\s+(${QUOTED}|[^\s{]+)\s*(\S.*)$`, "i");
const CELL = new RegExp(String.raw`((?:\d+ +)?(?:${QUOTED})|[^,\t'"%]*)(?: *([,\t])\s*|\s*(?:%.*)?$)`, "y");

/** Weka's files, dense and sparse. Each value is the item `attribute=value`, and one that a sparse row leaves out is none. */
export function arffReader(inputs: readonly Sniffed[], { options, reading, runs }: Workbench): Reader {
  const vocabulary = new ByteVocabulary();

  async function* readFile(file: InputFile): AsyncGenerator<void> {
    const names: string[] = [];
    let skipped: number[] | null = null;

    function declare(line: string): void {
      const [, name, type] = ATTRIBUTE.exec(line) ?? [];
      if (name !== undefined && !/^relational/i.test(type)) names.push(unquoted(name));
      else if (/^@data\b/i.test(line)) {
        const header = { separator: ",", names, lastLine: 1, titles: 0 };
        skipped = listOf(options.skipColumn).map((one) => columnNamed(file, header, one, "--skip-column"));
      } else if (!/^@relation\b/i.test(line))
        throw new RowFault(`${quoted(line)} declares no plain attribute; mend it`, "AMBIGUOUS_INPUT");
    }

    function onLine(block: Buffer, start: number): number {
      const end = block.indexOf(10, start);
      const line = block.toString("utf8", start, end).trim();
      if (line === "" || line.startsWith("%")) return end;
      if (skipped === null) declare(line);
      else {
        runs.dropOpenItems();
        for (const [at, value] of valuesIn(line, names.length))
          if (value !== "?" && value !== "" && !skipped.includes(at))
            runs.push(vocabulary.intern(`${names[at]}=${unquoted(value)}`));
        runs.endBasket(0);
        reading.rows++;
      }
      return end;
    }

    yield* readLines(file, 0, reading, { onLine });
    if (skipped === null)
      throw new BasketflowError("BAD_INPUT", `${file.name} has no @data; get a whole copy`);
  }

  return {
    format: "arff",
    vocabulary,
    whole: true,
    details: (): string[] => [],
    async *read(): AsyncGenerator<unknown> {
      for (const { file } of inputs) yield* readFile(file);
    },
  };
}

function valuesIn(line: string, width: number): [at: number, value: string][] {
  if (/,\s*\{[\d.]+\}$/.test(line)) throw new RowFault("the row has a weight, which a basket cannot have");
  const sparse = /^\{(.*)\}$/.exec(line)?.[1].trim();
  if (sparse === undefined) {
    const cells = cellsIn(line);
    if (cells.length === width) return [...cells.entries()];
    throw new RowFault(`the row has ${cells.length} values where ${width} are declared`);
  }
  return (sparse === "" ? [] : cellsIn(sparse)).map((cell) => {
    const [, at, value] = /^(\d+) +(.+)$/.exec(cell) ?? [];
    if (Number(at) < width) return [Number(at), value];
    throw new RowFault(`${quoted(cell)} is not the number of an attribute and its value`);
  });
}

function cellsIn(text: string): string[] {
  const cells: string[] = [];
  for (CELL.lastIndex = 0; ; ) {
    const match = CELL.exec(text);
    if (match === null) throw new RowFault("a quote is out of place");
    cells.push(match[1].trim());
    if (match[2] === undefined) return cells;
  }
}

function unquoted(text: string): string {
  return /^['"]/.test(text) ? text.slice(1, -1).replace(/\\(.)/g, "$1") : text;
}
