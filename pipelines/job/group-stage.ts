import { setTimeout as sleep } from "node:timers/promises";
import type { Commit } from "../../infra/kafka/admin.js";
import { Membership } from "../../infra/kafka/membership.js";
import { BasketflowError } from "../../schemas/errors.js";
import type { Job } from "./job.js";
import { groupOf, type Role } from "./names.js";
import { repeat } from "./waiting.js";

/** The work on one partition, from a commit on. It stops when its signal aborts. */
export interface Work {
  /** Rejects if the work fails. */
  readonly running: Promise<unknown>;
  /** A commit that is safe once all that has been sent is written. */
  commit(): Commit;
  isAtEnd(): boolean;
}

export type StartWork = (partition: number, commit: Commit | null, signal: AbortSignal) => Promise<Work>;

interface Holding {
  readonly work: Work;
  readonly stop: AbortController;
  /** What the group has stored, as far as this process knows. */
  stored: Commit | null;
  /** Whether it was begun because the work before it missed records. */
  readonly isSecondTry: boolean;
}

const COMMIT_EVERY_MS = 500;
const DRAIN_MS = 10_000;

function isSame(a: Commit | null, b: Commit | null): boolean {
  return a?.offset === b?.offset && a?.metadata === b?.metadata;
}

/** Runs one role's work on whichever partitions its consumer group gives this process. */
export class GroupStage {
  private readonly holdings: Map<number, Holding> = new Map();
  private readonly closing: AbortController = new AbortController();
  private readonly membership: Membership;
  /** Taking partitions and committing happen in turn, so that neither acts on what the other has outdated. */
  private turn: Promise<void> = Promise.resolve();
  private assigned: readonly number[] | null = null;
  private isSettled: boolean = false;

  constructor(
    private readonly job: Job,
    private readonly role: Role,
    private readonly topic: string,
    private readonly startWork: StartWork,
    private readonly onFailure: (error: unknown) => void,
  ) {
    const { kafka, name, sessionTimeoutMs } = job;
    const onAssigned = (partitions: readonly number[]): void => this.reassign(partitions);
    this.membership = new Membership(kafka, {
      groupId: groupOf(name, role),
      topic,
      sessionTimeoutMs,
      onAssigned,
    });
    this.membership.ended.catch(onFailure);
    void repeat(COMMIT_EVERY_MS, this.closing.signal, () => this.inTurn(() => this.commit()));
  }

  isReady(): boolean {
    return this.isSettled;
  }

  /** Whether each partition held here is finished for good; null if none is held. */
  isAtEnd(): boolean | null {
    if (!this.isSettled) return false;
    return this.holdings.size === 0 ? null : [...this.holdings.values()].every(({ work }) => work.isAtEnd());
  }

  /** Commits at once, and says whether the group now has all that was done. */
  async save(): Promise<boolean> {
    let isSaved = false;
    await this.inTurn(async () => {
      isSaved = await this.commit();
    });
    return isSaved;
  }

  /** Stops reading, writes and commits what is done, and leaves the group. */
  async close(): Promise<void> {
    this.closing.abort();
    const holdings = [...this.holdings.values()];
    for (const { stop } of holdings) stop.abort();
    const drained = Promise.allSettled(holdings.map(({ work }) => work.running)).then(() => this.save());
    await Promise.race([drained, sleep(DRAIN_MS, null, { ref: false })]);
    await this.membership.close();
  }

  private inTurn(step: () => Promise<unknown>): Promise<void> {
    this.turn = this.turn.then(step).then(() => {}, this.onFailure);
    return this.turn;
  }

  private reassign(partitions: readonly number[]): void {
    const { role, job } = this;
    job.metrics.rebalances.inc({ role });
    job.kafka.log.info(describeAssignment(role, partitions), { role, partitions });
    for (const partition of this.holdings.keys())
      if (!partitions.includes(partition)) this.release(partition);
    this.assigned = partitions;
    this.isSettled = false;
    void this.inTurn(() => this.takeUp(partitions));
  }

  /** Work goes on across a rebalance, unless another process has committed for its partition meanwhile. */
  private async takeUp(partitions: readonly number[]): Promise<void> {
    const commits = await this.readCommits();
    await Promise.all(
      partitions.map(async (partition) => {
        const held = this.holdings.get(partition);
        if (held === undefined || !isSame(held.stored, commits[partition]))
          await this.start(partition, commits[partition]);
      }),
    );
    this.isSettled = partitions === this.assigned;
  }

  private async start(partition: number, stored: Commit | null, isSecondTry: boolean = false): Promise<void> {
    this.release(partition);
    const stop = new AbortController();
    const holding = { work: await this.startWork(partition, stored, stop.signal), stop, stored, isSecondTry };
    this.holdings.set(partition, holding);
    if (this.closing.signal.aborted || !this.assigned?.includes(partition)) this.release(partition);
    holding.work.running.catch((error) => {
      if (!stop.signal.aborted) void this.inTurn(() => this.recover(partition, holding, error));
    });
  }

  /** A process that was frozen for long may miss records only because they were trimmed, as no longer needed. */
  private async recover(partition: number, holding: Holding, error: unknown): Promise<void> {
    if (holding.stop.signal.aborted) return;
    if (!(error instanceof BasketflowError && error.code === "RECORDS_LOST")) throw error;
    const commit = (await this.readCommits())[partition];
    if (holding.isSecondTry && isSame(commit, holding.stored)) throw error;
    await this.start(partition, commit, true);
  }

  private release(partition: number): void {
    this.holdings.get(partition)?.stop.abort();
    this.holdings.delete(partition);
  }

  private readCommits(): Promise<(Commit | null)[]> {
    return this.job.kafka.admin.commits(groupOf(this.job.name, this.role), this.topic);
  }

  private async commit(): Promise<boolean> {
    const { assigned } = this;
    const commits = new Map<number, Commit>();
    for (const [partition, { work, stored }] of this.holdings) {
      const commit = work.commit();
      if (!isSame(commit, stored)) commits.set(partition, commit);
    }
    await this.job.kafka.producer.flush();
    if (!this.isSettled || assigned !== this.assigned) return false;
    if (commits.size > 0 && !(await this.membership.commit(commits))) return false;
    for (const [partition, holding] of this.holdings)
      holding.stored = commits.get(partition) ?? holding.stored;
    return true;
  }
}

function describeAssignment(role: Role, partitions: readonly number[]): string {
  if (partitions.length === 0) return `Standing by as a ${role}.`;
  return role === "worker"
    ? `Working on partitions ${partitions.toSorted((a, b) => a - b).join(", ")}.`
    : "Reconciling.";
}
