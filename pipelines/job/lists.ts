import avsc from "avsc";
import { type ItemLists, type Itemsets, listCount } from "../../schemas/data/item-lists.js";
import type { Vocabulary } from "../../schemas/data/vocabulary.js";
import { avroSchema, type ListsRecord } from "../../schemas/wire/records.js";

// Each process numbers items its own way, so lists travel with the ids that their numbers stand for.

let listsType: avsc.Type | undefined;

function typeOfLists(): avsc.Type {
  listsType ??= avsc.Type.forSchema(avroSchema("lists"));
  return listsType;
}

export async function encodeLists(
  lists: ItemLists & { readonly counts?: Float64Array },
  vocabulary: Vocabulary,
  naming: "with labels" | "ids only",
): Promise<Buffer> {
  const indexOf = new Int32Array(vocabulary.size).fill(-1);
  const used: number[] = [];
  const items = Array.from(lists.items.subarray(0, lists.offsets[listCount(lists)]), (item) => {
    if (indexOf[item] < 0) indexOf[item] = used.push(item) - 1;
    return indexOf[item];
  });
  const ids = used.map((item) => vocabulary.id(item));
  const labels = naming === "with labels" ? await vocabulary.labels(used) : [];
  return typeOfLists().toBuffer({
    ids,
    labels: labels.map((label, index) => (label === ids[index] ? null : label)),
    sizes: Array.from(lists.offsets.subarray(1), (end, index) => end - lists.offsets[index]),
    items,
    counts: Array.from(lists.counts ?? []),
  } satisfies ListsRecord);
}

export function decodeLists(payload: Buffer, itemOf: (id: string, label: string | null) => number): Itemsets {
  const { ids, labels, sizes, items, counts }: ListsRecord = typeOfLists().fromBuffer(payload);
  const numbers = ids.map((id, index) => itemOf(id, labels[index] ?? null));
  const offsets = new Int32Array(sizes.length + 1);
  for (let list = 0; list < sizes.length; list++) offsets[list + 1] = offsets[list] + sizes[list];
  return {
    offsets,
    items: new Int32Array(items).map((index) => numbers[index]),
    counts: new Float64Array(counts),
  };
}
