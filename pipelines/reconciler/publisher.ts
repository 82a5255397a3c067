import type { OutgoingRecord } from "../../infra/kafka/producer.js";
import type { Codec } from "../../infra/registry/codec.js";
import { timed } from "../../operators/context.js";
import type { WindowResult } from "../../schemas/data/results.js";
import { windowEndingAt } from "../../schemas/data/window.js";
import { type ResultRecord, resultKey, windowKey } from "../../schemas/wire/records.js";
import type { Stored } from "../../schemas/wire/stored.js";
import type { Job } from "../job/job.js";
import type { Workers } from "./ask-workers.js";
import type { Closing } from "./proposal-book.js";
import { endRecord, resultRecords } from "./result-records.js";

export interface Settled extends Closing {
  readonly result: WindowResult | null;
}

const RECORDS_AT_ONCE = 4000;

/** Writes results in order, and only then lets the workers and the commit move on. */
export class Publisher {
  /** The write in progress, which a drain waits for. */
  writing: Promise<void> = Promise.resolve();

  constructor(
    private readonly job: Job,
    private readonly codec: Codec<ResultRecord>,
    private readonly workers: Workers,
    public state: Stored<"reconcilerCommit">,
  ) {}

  publish(settled: Settled): Promise<void> {
    this.writing = this.finish(settled);
    return this.writing;
  }

  private async finish({ upTo, proposals, result }: Settled): Promise<void> {
    const { job } = this;
    const previous = this.state.lastWindow;
    const lastWindow =
      proposals.length === 0 ? previous : windowKey(windowEndingAt(job.settings.window, upTo));
    if (result !== null) {
      await timed(job, "publish", () => this.write(resultRecords(result, previous)));
      report(job, result);
    }
    if (upTo === Infinity) {
      await this.write([endRecord(lastWindow)]);
      job.kafka.log.info("The input has ended, and every window is published.");
    }
    // Not awaited: it shares a request with what comes next, and a commit flushes it first.
    this.workers.release(upTo).catch(() => {});
    this.state = { finishedUpTo: upTo, lastWindow };
  }

  private async write(records: Iterable<ResultRecord>): Promise<void> {
    const { kafka, topics } = this.job;
    let chunk: OutgoingRecord[] = [];
    for (const record of records) {
      chunk.push({ partition: 0, key: resultKey(record), value: this.codec.encode(record) });
      if (chunk.length < RECORDS_AT_ONCE) continue;
      await kafka.producer.send(topics.results, chunk);
      chunk = [];
    }
    await kafka.producer.send(topics.results, chunk);
  }
}

function report({ metrics, kafka: { log } }: Job, result: WindowResult): void {
  const { window, baskets, minCount, itemsets, rules, failure, summary } = result;
  const name = window === null ? "the window" : `the window that ends at ${window.end}`;
  metrics.windows.inc({ outcome: failure === null ? "finished" : "failed" });
  metrics.candidates.inc(summary.candidates);
  metrics.itemsets.inc(itemsets.length);
  metrics.rules.inc(rules?.length ?? 0);
  if (summary.fallback !== null) metrics.fallbacks.inc();
  if (failure !== null) {
    log.warn(`Published ${name} as failed: ${failure}`, { window });
    return;
  }
  const fields = { window, baskets, minCount, itemsets: itemsets.length, rules: rules?.length, ...summary };
  const how =
    summary.fallback === null ? "" : `, having fallen back to ${summary.plan} (${summary.fallback})`;
  log.info(
    `Published ${name}: ${itemsets.length} itemsets in ${baskets} baskets at count ${minCount}${how}.`,
    fields,
  );
}
