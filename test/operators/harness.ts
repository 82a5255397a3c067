import { Subject } from "rxjs";
import { expect, it } from "vitest";
import { TASKS } from "../../mining/tasks.js";
import { createCompute } from "../../pipelines/local/create-compute.js";
import { ListBuilder, listAt, listCount } from "../../schemas/data/item-lists.js";
import { StringVocabulary } from "../../schemas/data/vocabulary.js";
import { readJobOptions } from "../../schemas/options/job-settings.js";

export const settled = () => new Promise(setImmediate);

/** An operator between a source that the test drives and a record of what comes out. */
export function drive(operator) {
  const source = new Subject();
  const seen = { source, values: [], ending: null };
  const subscription = source.pipe(operator).subscribe({
    next: (value) => seen.values.push(value),
    error: (error) => Object.assign(seen, { ending: error }),
    complete: () => Object.assign(seen, { ending: "complete" }),
  });
  const send = async (...inputs) => {
    for (const input of inputs) source.next(input);
    await settled();
    return seen.values.splice(0);
  };
  return Object.assign(seen, { subscription, send });
}

/** What every operator owes: `make` gives the operator, and `inputs` must make it emit. */
export function itKeepsTheRxContract(make, inputs) {
  const start = () => {
    const driven = drive(make());
    for (const input of inputs()) driven.source.next(input);
    return driven;
  };

  it("completes with its source, after its last value", async () => {
    const driven = start();
    driven.source.complete();
    expect([(await driven.send()).length > 0, driven.ending]).toEqual([true, "complete"]);
  });

  it("passes its source's error on", () => {
    const [driven, error] = [start(), new Error("no")];
    driven.source.error(error);
    expect(driven.ending).toBe(error);
  });

  it("lets go of its source, and emits no more, after an early unsubscribe", async () => {
    const driven = start();
    driven.subscription.unsubscribe();
    driven.values.length = 0;
    expect([driven.source.observed, await driven.send(...inputs()), driven.ending]).toEqual([
      false,
      [],
      null,
    ]);
  });

  it("keeps no state from one subscription to the next", async () => {
    const operator = make();
    async function count() {
      const { send, source } = drive(operator);
      const before = await send(...inputs());
      source.complete();
      return before.length + (await send()).length;
    }
    const first = await count();
    expect([first > 0, await count()]).toEqual([true, first]);
  });
}

/** Mines on this thread, and notes each task that it is given. */
export function contextOf(options = { minCount: "2" }, partitions = 2) {
  const tasks = [];
  const run = async (name, ...args) => {
    tasks.push(name);
    return TASKS[name](...args);
  };
  const compute = { run, search: createCompute(1, "may block").search, pause: settled };
  return { settings: readJobOptions(options), partitions, compute, inStage: (_, work) => work(), tasks };
}

/** Lists from text such as `a b:2 | a`, where a count may follow a colon. Labels are the ids in capitals. */
export function listsOf(text) {
  const [builder, vocabulary] = [new ListBuilder(), new StringVocabulary()];
  for (const list of text === "" ? [] : text.split("|")) {
    const [ids, count = 0] = list.split(":");
    const items = (ids.match(/\S+/g) ?? []).map((id) => vocabulary.intern(id, id.toUpperCase()));
    builder.add(items, Number(count));
  }
  return { lists: builder.build(), vocabulary };
}

export function shardOf(text) {
  const { lists, vocabulary } = listsOf(text);
  return { baskets: { ...lists, itemCount: vocabulary.size }, vocabulary };
}

/** The lists as sorted text, such as `["a:2", "a b:1"]`. */
export function textOf({ lists, vocabulary }) {
  return Array.from({ length: listCount(lists) }, (_, index) => {
    const ids = Array.from(listAt(lists, index), (item) => vocabulary.id(item)).sort();
    return ids.join(" ") + (lists.counts === undefined ? "" : `:${lists.counts[index]}`);
  }).sort();
}

/** A holding of these shards, by their ends. */
export function holdingOf(shards, more = {}) {
  const held = Object.entries(shards).map(([end, text]) => ({ end: Number(end), load: () => shardOf(text) }));
  return { shards: held, readyUpTo: held.at(-1)?.end, finishedUpTo: -Infinity, standing: null, ...more };
}

export const windowAt = (end) => ({ start: end - 10, end });
export const checkpoint = (upTo, offset = 0) => ({ kind: "checkpoint", upTo, offset });

export function countedWindow(end, text) {
  const { baskets, vocabulary } = shardOf(text);
  const head = { window: windowAt(end), baskets: listCount(baskets), proposedBy: "eclat" };
  return { kind: "counted", ...head, vocabulary, found: { baskets }, highestCount: null, summary: null };
}
