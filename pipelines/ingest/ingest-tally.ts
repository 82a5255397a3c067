import type { LogRecord } from "../../infra/ports.js";
import type { Origins, RowBatch } from "../../operators/messages.js";
import type { IngestFindings } from "../../schemas/wire/stored.js";
import { Throttle } from "../feed/throttle.js";
import type { IngestJob } from "../job/job.js";

/** Counts what one partition of a user's topic holds that makes no row, and says so. */
export class IngestTally {
  readonly findings: { -readonly [Name in keyof IngestFindings]: number };
  /** The offset after the last record that is counted. */
  upTo: number = 0;
  private readonly throttle: Throttle = new Throttle();

  constructor(
    private readonly job: IngestJob,
    private readonly partition: number,
    found: IngestFindings,
  ) {
    this.findings = { ...found };
  }

  count(kind: Exclude<keyof IngestFindings, "undecodable" | "future">, amount: number = 1): void {
    this.findings[kind] += amount;
    this.job.metrics.unused.inc({ kind }, amount);
  }

  setAside(record: LogRecord, reason: "undecodable" | "future", detail: string): void {
    const { deadLetters, source } = this.job;
    this.findings[reason]++;
    deadLetters.send({ topic: source.topic, partition: this.partition }, record, reason, detail);
  }

  readonly onFuture = ({ origins, times }: RowBatch, run: number): void => {
    const { offsets, recordAt } = origins as Origins;
    const time = new Date(times?.[run] as number).toISOString();
    const detail = `The record is timed ${time}, which is far ahead of its Kafka timestamp and of the records around it.`;
    this.setAside(recordAt(offsets[run]) as LogRecord, "future", detail);
  };

  /** Posts what has changed, though not too often until the input has ended. */
  post(hasEnded: boolean): void {
    const { findings, job, partition, upTo } = this;
    if (
      Object.values(findings).some(Boolean) &&
      this.throttle.isDue(JSON.stringify(findings), job.ports.clock.now(), hasEnded)
    )
      job.notices.post({ kind: "ingested", partition, upTo, findings: { ...findings } });
  }
}
