import avsc from "avsc";
import type { NamedLists } from "../../operators/protocol.js";
import { type ItemLists, listCount } from "../../schemas/data/item-lists.js";
import { avroSchema, type ListsRecord } from "../../schemas/wire/records.js";

type Lists = NamedLists<ItemLists & { readonly counts?: Float64Array }>;

let listsType: avsc.Type | undefined;

function typeOfLists(): avsc.Type {
  listsType ??= avsc.Type.forSchema(avroSchema("lists"));
  return listsType;
}

/** Only the items that occur are named, and the lists point into those. */
function recordOf({ lists, vocabulary }: Lists): { record: ListsRecord; used: number[] } {
  const indexOf = new Int32Array(vocabulary.size).fill(-1);
  const used: number[] = [];
  const items = Array.from(lists.items.subarray(0, lists.starts[listCount(lists)]), (item) => {
    if (indexOf[item] < 0) indexOf[item] = used.push(item) - 1;
    return indexOf[item];
  });
  const ids = used.map((item) => vocabulary.id(item));
  const sizes = Array.from(lists.starts.subarray(1), (end, index) => end - lists.starts[index]);
  return { record: { ids, labels: [], sizes, items, counts: Array.from(lists.counts ?? []) }, used };
}

export function encodeLists(lists: Lists): Buffer {
  return typeOfLists().toBuffer(recordOf(lists).record);
}

export async function encodeLabelledLists(lists: Lists): Promise<Buffer> {
  const { record, used } = recordOf(lists);
  const labels = await lists.vocabulary.labels(used);
  return typeOfLists().toBuffer({
    ...record,
    labels: labels.map((label, index) => (label === record.ids[index] ? null : label)),
  });
}

export function decodeLists(payload: Buffer): NamedLists {
  const { ids, labels, sizes, items, counts }: ListsRecord = typeOfLists().fromBuffer(payload);
  const starts = new Int32Array(sizes.length + 1);
  for (let list = 0; list < sizes.length; list++) starts[list + 1] = starts[list] + sizes[list];
  return {
    lists: { starts, items: new Int32Array(items), counts: new Float64Array(counts) },
    vocabulary: {
      size: ids.length,
      id: (item) => ids[item],
      labels: async (wanted) => Array.from(wanted, (item) => labels[item] ?? ids[item]),
    },
  };
}
