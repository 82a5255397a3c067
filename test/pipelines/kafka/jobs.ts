import { lastValueFrom, toArray } from "rxjs";
import { onTestFinished, vi } from "vitest";
import { openKafka } from "../../../infra/kafka/open-kafka.js";
import { createLog } from "../../../infra/monitoring/log.js";
import { replay, run, status, subscribe } from "../../../pipelines/api/index.js";
import { testStack, uniqueName } from "../../support/stack.js";

export const withRegistry = () => ({ ...testStack() });
export const withoutRegistry = () => ({ brokers: testStack().brokers, registry: "none" });

/** The same, for the command. */
export const environmentOf = ({ brokers, registry }) => ({
  env: { BASKETFLOW_BROKERS: brokers, BASKETFLOW_REGISTRY: registry },
});

export const eventually = (check) => vi.waitFor(check, { timeout: 90_000, interval: 50 });

/** Baskets from text such as `a b | a c`. */
export const basketsOf = (text) => text.split("|").map((basket) => basket.match(/\S+/g) ?? []);

/** All of a window that may depend on neither the plan nor the transport. */
export const answerOf = ({ window, baskets, minCount, bySize, itemsets, rules }) => ({
  window,
  baskets,
  minCount,
  bySize,
  itemsets: [...itemsets],
  rules: rules && [...rules],
});

/** A window in one line, such as `0-3: a 2, a+b 2`. */
export const lineOf = ({ window, itemsets }) =>
  `${window === null ? "all" : `${window.start ?? ""}-${window.end}`}: ${Array.from(itemsets, ({ items, count }) => `${items.join("+")} ${count}`).join(", ")}`;

export const windowsOf = (job, options = {}) =>
  lastValueFrom(subscribe({ ...job, ...options }).pipe(toArray()));

/** Replays to a new topic, and gives the options that name it. */
export async function topicWith(input, options = {}, cluster = withoutRegistry()) {
  const topic = { ...cluster, topic: options.topic ?? uniqueName("rows") };
  await replay(input, { ...topic, partitions: 2, threads: 1, ...options });
  return topic;
}

/** Runs a new job to the end of its topic, and gives the options that name it. */
export async function finishedJob({ topic, ...cluster }, options = {}) {
  const job = { ...cluster, job: uniqueName("job") };
  await run({ ...job, topic, threads: 1, exitAtEnd: true, ...options });
  return job;
}

/** Runs a job until `stop` is called or the test ends, and resolves once its settings are stored. */
export async function startJob({ topic, ...cluster }, options = {}) {
  const job = { ...cluster, job: options.job ?? uniqueName("job") };
  const controller = new AbortController();
  const { signal } = controller;
  const ended = run({ ...job, topic, threads: 1, ...options, signal }).catch((error) => {
    if (error !== signal.reason) throw error;
  });
  const stop = () => {
    controller.abort();
    return ended;
  };
  onTestFinished(stop);
  await Promise.race([ended, eventually(() => status(job))]);
  return { job, ended, stop };
}

/** Follows a job until the test ends. `lines` grows as windows come. */
export function watch(job, options = {}) {
  const lines = [];
  const subscription = subscribe({ ...job, ...options }).subscribe({
    next: (update) => lines.push(lineOf(update)),
    error: (error) => lines.push(error),
    complete: () => lines.push("end"),
  });
  onTestFinished(() => subscription.unsubscribe());
  return lines;
}

export async function clientsOf({ brokers, registry }) {
  const kafka = await openKafka({ brokers, registry }, createLog(), 60_000);
  onTestFinished(() => kafka.close());
  return kafka;
}

/** Every record that a partition holds now. */
export async function recordsOf(kafka, topic, partition = 0) {
  const { start, end } = (await kafka.admin.ranges(topic))[partition];
  const records = [];
  const place = { topic, partition, offset: start };
  for await (const batch of kafka.reader.between(place, end, new AbortController().signal))
    records.push(...batch);
  return records;
}
