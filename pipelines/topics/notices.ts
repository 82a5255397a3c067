import { isDenial } from "../../infra/kafka/faults.js";
import type { Commit, Ports } from "../../infra/ports.js";
import { messageOf } from "../../schemas/errors.js";
import { type Findings, type Notice, readStored, writeStored } from "../../schemas/wire/stored.js";

type Said = Extract<Notice, { message: unknown }>;

/** Returns where the topic ends. */
export async function ensureNotices({ admin }: Ports, topic: string): Promise<number> {
  await admin.ensure([{ topic, partitions: 1, compacted: true }]);
  return (await admin.ranges(topic))[0].end;
}

function warnOfSilence({ log }: Ports, topic: string, error: unknown): void {
  log.warn(
    `Subscribers and status will not hear of late rows or misuse, as topic "${topic}" cannot be used. ${messageOf(error)}`,
  );
}

/** Null for a record that is not ours, or that only a later release understands. */
function noticeIn(value: Buffer | null): Notice | null {
  try {
    return readStored("notice", String(value), "a notice");
  } catch {
    return null;
  }
}

/** A job runs without the topic where the cluster does not allow it, as it may not to an older deployment. */
export async function openNotices(
  ports: Ports,
  topic: string,
  offset: number,
  signal: AbortSignal,
): Promise<Notices> {
  try {
    await ensureNotices(ports, topic);
    const notices = new Notices(ports, topic, offset);
    await notices.refresh(signal);
    return notices;
  } catch (error) {
    signal.throwIfAborted();
    warnOfSilence(ports, topic, error);
    return new Notices(ports, topic, offset, false);
  }
}

/** What a job's processes have to say of its rows, as far as this one has read it. */
export class Notices {
  readonly findings: Map<number, Findings> = new Map();
  readonly ingested: Map<number, Extract<Notice, { kind: "ingested" }>> = new Map();
  /** By role and partition, as `worker/3`. */
  readonly commits: Map<string, Commit> = new Map();
  readonly samples: Map<number, readonly string[]> = new Map();
  readonly messages: Map<Said["kind"], string | null> = new Map();
  topicId: string | null = null;
  readonly schemaIds: Set<number> = new Set();
  private exists: boolean = false;
  private mayRead: boolean;
  mayWrite: boolean;

  /** `offset` is where this job's notices begin: an earlier job of its name may have left some. */
  constructor(
    private readonly ports: Ports,
    private readonly topic: string,
    private offset: number,
    isUsable: boolean = true,
  ) {
    this.mayRead = isUsable;
    this.mayWrite = isUsable;
  }

  get hasStrays(): boolean {
    return [...this.findings.values()].some(({ hasStrays }) => hasStrays);
  }

  /** Does not wait: a commit flushes the producer first. */
  post(notice: Notice): void {
    this.add(notice);
    const about = "role" in notice ? `${notice.kind}/${notice.role}` : notice.kind;
    const key = "partition" in notice ? `${about}/${notice.partition}` : about;
    const value = writeStored("notice", notice);
    if (this.mayWrite)
      void this.ports.producer.send(this.topic, [{ partition: 0, key, value }], this.onRefused);
  }

  /** Posts the message, or takes it back with null, unless that is what stands. */
  say(kind: Said["kind"], message: string | null): void {
    if (message !== (this.messages.get(kind) ?? null)) this.post({ kind, message });
  }

  /** Reads what is new. It asks rather than follows, since a fetch that waits would hold up those of results. */
  async refresh(signal: AbortSignal): Promise<void> {
    try {
      if (this.mayRead) await this.readNew(signal);
    } catch (error) {
      // Asking on would fill the broker's log with denials.
      if (isDenial(error)) this.mayRead = false;
      throw error;
    }
  }

  private readonly onRefused = (error: unknown): void => {
    if (this.mayWrite) warnOfSilence(this.ports, this.topic, error);
    this.mayWrite = false;
  };

  private async readNew(signal: AbortSignal): Promise<void> {
    const { ports, topic } = this;
    this.exists ||= await ports.admin.exists(topic);
    if (!this.exists || (await ports.admin.ends(topic))[0] <= this.offset) return;
    const [{ start, end }] = await ports.admin.ranges(topic);
    const from = { topic, partition: 0, offset: Math.max(start, this.offset) };
    for await (const records of ports.reader.between(from, end, signal)) {
      for (const { offset, value } of records) {
        if (offset < this.offset) continue;
        this.offset = offset + 1;
        const notice = noticeIn(value);
        if (notice !== null) this.add(notice);
      }
    }
    this.offset = Math.max(this.offset, end);
  }

  private add(notice: Notice): void {
    // Whoever was replaced, or reads the same records again, knows less.
    switch (notice.kind) {
      case "rows":
        this.topicId ??= notice.topicId;
        for (const id of notice.schemaIds) this.schemaIds.add(id);
        break;
      case "sample":
        this.samples.set(notice.partition, notice.baskets);
        break;
      case "findings":
        keepFurthest(this.findings, notice.partition, notice.findings, ({ upTo }) => upTo);
        break;
      case "ingested":
        keepFurthest(this.ingested, notice.partition, notice, ({ upTo }) => upTo);
        break;
      case "commit":
        keepFurthest(this.commits, `${notice.role}/${notice.partition}`, notice, ({ offset }) => offset);
        break;
      default:
        this.messages.set(notice.kind, notice.message);
    }
  }
}

function keepFurthest<Key, T>(known: Map<Key, T>, key: Key, next: T, reach: (one: T) => number): void {
  if (reach(next) >= reach(known.get(key) ?? next)) known.set(key, next);
}
