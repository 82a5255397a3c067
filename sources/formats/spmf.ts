import { ByteVocabulary, canonical } from "../batches/byte-vocabulary.js";
import type { Reader, Workbench } from "../batches/reader.js";
import type { Sniffed } from "../detect/header.js";
import { RowFault } from "../files/limits.js";
import { readLines } from "../files/read-lines.js";
import { quoted } from "../files/reading.js";

/** SPMF's lines of numbers, whose items may be named in lines above, and whose utilities are left out. */
export function spmfReader(inputs: readonly Sniffed[], { reading, runs }: Workbench): Reader {
  const vocabulary = new ByteVocabulary();
  const names = new Map<string, string>();
  let hasUtilities = false;

  function addBasket(line: string): void {
    const [items, ...utilities] = line.split(":");
    hasUtilities ||= utilities.length > 0;
    runs.dropOpenItems();
    for (const id of items.match(/\S+/g) ?? []) {
      if (id === "-1")
        throw new RowFault("the line is a sequence of baskets, which cannot be mined", "AMBIGUOUS_INPUT");
      if (!/^\d+$/.test(id)) throw new RowFault(`${quoted(id)} is not an item's number`);
      const item = vocabulary.intern(id);
      const name = vocabulary.hasLabel(item) ? undefined : names.get(id);
      if (name) vocabulary.label(item, name);
      runs.push(item);
    }
    runs.endBasket(0);
    reading.rows++;
  }

  function onLine(block: Buffer, start: number): number {
    const end = block.indexOf(10, start);
    const line = block.toString("utf8", start, end).trim();
    const [, id, name] = /^@ITEM=(\d+)=(.*)$/i.exec(line) ?? [];
    if (id !== undefined) names.set(id, canonical(name));
    else if (/^[^@#%]/.test(line)) addBasket(line);
    return end;
  }

  return {
    format: "spmf",
    vocabulary,
    whole: true,
    details: (): string[] => [
      ...(names.size > 0 ? ["named items"] : []),
      ...(hasUtilities ? ["utilities left out"] : []),
    ],
    async *read(): AsyncGenerator<void> {
      for (const { file } of inputs) yield* readLines(file, 0, reading, { onLine });
    },
  };
}
