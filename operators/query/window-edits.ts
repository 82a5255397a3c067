import { ItemsetTable } from "../../mining/counting/itemset-table.js";
import { pushList, sizeAt } from "../../mining/counting/lists.js";
import { type ItemLists, ListBuilder, listCount } from "../../schemas/data/item-lists.js";
import type { Edit, NewRow } from "../../schemas/wire/updates.js";
import type { LabelledWindow } from "../label-results.js";

export type WindowRows = Pick<LabelledWindow, "itemsets" | "rules" | "ids" | "labels">;

/** A rule's list ends with the complement of its antecedent's size, which no item can be. */
interface Rows {
  readonly lists: ItemLists;
  readonly counts: readonly Float64Array[];
}

const NO_ROWS: Rows = { lists: new ListBuilder().build(), counts: [] };
const NEW_ITEM = 2 ** 31 - 1;
/** Keeps an edit far under the size of a record. */
const LONGEST_RUN = 4096;

/** What makes a window's lists out of those of the one `before`, or with none out of nothing. */
export function editsOf(
  window: WindowRows,
  before: WindowRows | null,
): Record<"itemsets" | "rules", Iterable<Edit>> {
  // Both windows number their items in order of id. An item that has another label now is another item.
  let earlier = 0;
  const numbersBefore = Int32Array.from(window.ids, (id, item) => {
    while (before !== null && before.ids[earlier] < id) earlier++;
    return before?.ids[earlier] === id && before.labels[earlier] === window.labels[item] ? earlier : NEW_ITEM;
  });
  const edits = (rowsOf: (window: WindowRows) => Rows): Iterable<Edit> =>
    editsBetween(before === null ? NO_ROWS : rowsOf(before), rowsOf(window), numbersBefore, window);
  return { itemsets: edits(itemsetRows), rules: edits(ruleRows) };
}

function itemsetRows({ itemsets }: WindowRows): Rows {
  return { lists: itemsets, counts: [itemsets.counts] };
}

function ruleRows({ rules }: WindowRows): Rows {
  if (rules === null) return NO_ROWS;
  const lists = new ListBuilder();
  for (let rule = 0; rule < rules.counts.length; rule++) {
    pushList(lists, rules.antecedents, rule);
    pushList(lists, rules.consequents, rule);
    lists.push(~sizeAt(rules.antecedents, rule));
    lists.close();
  }
  return { lists: lists.build(), counts: [rules.counts, rules.antecedentCounts, rules.consequentCounts] };
}

function* editsBetween(
  before: Rows,
  after: Rows,
  numbersBefore: Int32Array,
  names: WindowRows,
): Generator<Edit> {
  const table = ItemsetTable.of(before.lists);
  const { starts, items } = after.lists;
  const asBefore = items.slice();
  for (let at = 0; at < items.length; at++) if (items[at] >= 0) asBefore[at] = numbersBefore[items[at]];
  let run = null as { from: number; length: number; counts: number[]; row: null } | null;
  for (let rank = 0; rank < listCount(after.lists); rank++) {
    const from = table.find(asBefore, starts[rank], starts[rank + 1]);
    const isSame = from >= 0 && after.counts.every((column, at) => column[rank] === before.counts[at][from]);
    const counts = isSame ? [] : after.counts.map((column) => column[rank]);
    const goesOn = run !== null && run.from + run.length === from && isSame === (run.counts.length === 0);
    if (run !== null && goesOn && run.counts.length < LONGEST_RUN) {
      run.length++;
      run.counts.push(...counts);
      continue;
    }
    if (run !== null) yield run;
    run = from < 0 ? null : { from, length: 1, counts, row: null };
    if (from < 0)
      yield { from, length: 1, counts, row: newRow(items.subarray(starts[rank], starts[rank + 1]), names) };
  }
  if (run !== null) yield run;
}

function newRow(list: Int32Array, { ids, labels }: WindowRows): NewRow {
  const items = Array.from(list).filter((item) => item >= 0);
  return {
    items: items.map((item) => ids[item]),
    labels: items.every((item) => labels[item] === ids[item]) ? [] : items.map((item) => labels[item]),
    antecedent: Math.max(0, ~list[list.length - 1]),
  };
}
