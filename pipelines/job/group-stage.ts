import type { Commit, Member } from "../../infra/ports.js";
import { isLoss } from "../../schemas/errors.js";
import { groupOf, type Stage } from "../topics/names.js";
import type { Job } from "./job.js";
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

interface Tenure {
  readonly work: Work;
  readonly stop: AbortController;
  /** What the group has stored, as far as this process knows. */
  stored: Commit | null;
  /** Whether the work before it failed because records that it needed were gone. */
  readonly isSecondTry: boolean;
}

const COMMIT_EVERY_MS = 500;
// A broker that loses its disk, or an unclean election, can lose a commit that it had accepted.
const REPEAT_COMMIT_MS = 10_000;
const DRAIN_MS = 10_000;

function isSame(a: Commit | null, b: Commit | null): boolean {
  return a?.offset === b?.offset && a?.metadata === b?.metadata;
}

/** Runs one role's work on whichever partitions its consumer group gives this process. */
export class GroupStage {
  private readonly tenures: Map<number, Tenure> = new Map();
  private readonly closing: AbortController = new AbortController();
  private readonly membership: Member;
  /** Taking partitions and committing happen in turn, so that neither acts on what the other has outdated. */
  private turn: Promise<void> = Promise.resolve();
  private assigned: readonly number[] | null = null;
  private isSettled: boolean = false;
  private repeatCommitsAt: number = -Infinity;

  constructor(
    private readonly job: Job,
    readonly role: Stage,
    private readonly topic: string,
    private readonly startWork: StartWork,
    private readonly onFailure: (error: unknown) => void,
  ) {
    const { ports, name, timing } = job;
    const onAssigned = (partitions: readonly number[]): void => this.reassign(partitions);
    this.membership = ports.join({
      groupId: groupOf(name, role),
      topic,
      sessionTimeoutMs: timing.sessionTimeoutMs,
      onAssigned,
    });
    this.membership.ended.catch(onFailure);
    void repeat(ports.clock, COMMIT_EVERY_MS, this.closing.signal, () => this.inTurn(() => this.commit()));
  }

  isReady(): boolean {
    return this.isSettled;
  }

  /** Whether each partition held here is finished for good; null if none is held. */
  isAtEnd(): boolean | null {
    if (!this.isSettled) return false;
    return this.tenures.size === 0 ? null : [...this.tenures.values()].every(({ work }) => work.isAtEnd());
  }

  rebalance(): void {
    this.membership.rebalance();
  }

  /** Commits at once, and says whether the group now has all that was done. */
  async save(): Promise<boolean> {
    let isSaved = false;
    await this.inTurn(async () => {
      this.repeatCommitsAt = -Infinity;
      const stored = (await this.commit()) && (await this.readCommits());
      isSaved = stored && [...this.tenures].every(([at, tenure]) => isSame(tenure.stored, stored[at]));
    });
    return isSaved;
  }

  /** Stops reading, writes and commits what is done, and leaves the group. */
  async close(): Promise<void> {
    this.closing.abort();
    const tenures = [...this.tenures.values()];
    for (const { stop } of tenures) stop.abort();
    const drained = Promise.allSettled(tenures.map(({ work }) => work.running)).then(() => this.save());
    const waiting = new AbortController();
    await Promise.race([drained, this.job.ports.clock.sleep(DRAIN_MS, waiting.signal)]);
    waiting.abort();
    await this.membership.close();
  }

  private inTurn(step: () => Promise<unknown>): Promise<void> {
    this.turn = this.turn.then(step).then(() => {}, this.onFailure);
    return this.turn;
  }

  private reassign(partitions: readonly number[]): void {
    const { role, job } = this;
    job.metrics.rebalances.inc({ role });
    job.ports.log.info(describeAssignment(role, partitions), { role, partitions });
    for (const partition of this.tenures.keys()) if (!partitions.includes(partition)) this.release(partition);
    this.assigned = partitions;
    this.isSettled = false;
    void this.inTurn(() => this.takeUp(partitions));
  }

  /** Work goes on across a rebalance, unless another process has committed for its partition meanwhile. */
  private async takeUp(partitions: readonly number[]): Promise<void> {
    let commits = await this.readCommits();
    // The topic has gained partitions, which another member has seen first.
    if (partitions.some((partition) => partition >= commits.length)) {
      await this.job.ports.admin.partitionCount(this.topic);
      commits = await this.readCommits();
    }
    await Promise.all(
      partitions.map(async (partition) => {
        const held = this.tenures.get(partition);
        if (held === undefined || !isSame(held.stored, commits[partition]))
          await this.start(partition, commits[partition] ?? null);
      }),
    );
    this.isSettled = partitions === this.assigned;
  }

  private async start(partition: number, stored: Commit | null, isSecondTry: boolean = false): Promise<void> {
    this.release(partition);
    const stop = new AbortController();
    const tenure = { work: await this.startWork(partition, stored, stop.signal), stop, stored, isSecondTry };
    this.tenures.set(partition, tenure);
    if (this.closing.signal.aborted || !this.assigned?.includes(partition)) this.release(partition);
    tenure.work.running.catch((error) => {
      if (!stop.signal.aborted) void this.inTurn(() => this.recover(partition, tenure, error));
    });
  }

  /** A process that was frozen for long may miss records only because they were trimmed, as no longer needed. */
  private async recover(partition: number, tenure: Tenure, error: unknown): Promise<void> {
    if (tenure.stop.signal.aborted) return;
    if (!isLoss(error)) throw error;
    const commit = (await this.readCommits())[partition] ?? null;
    if (tenure.isSecondTry && isSame(commit, tenure.stored)) throw error;
    await this.start(partition, commit, true);
  }

  private release(partition: number): void {
    this.tenures.get(partition)?.stop.abort();
    this.tenures.delete(partition);
  }

  private readCommits(): Promise<(Commit | null)[]> {
    return this.job.ports.admin.commits(groupOf(this.job.name, this.role), this.topic);
  }

  private async commit(): Promise<boolean> {
    const { assigned } = this;
    const now = this.job.ports.clock.now();
    const isRepeat = now >= this.repeatCommitsAt;
    if (isRepeat) this.repeatCommitsAt = now + REPEAT_COMMIT_MS;
    const commits = new Map<number, Commit>();
    for (const [partition, { work, stored }] of this.tenures) {
      const commit = work.commit();
      if (isRepeat || !isSame(commit, stored)) commits.set(partition, commit);
    }
    await this.job.ports.producer.flush();
    if (!this.isSettled || assigned !== this.assigned) return false;
    if (commits.size > 0 && !(await this.membership.commit(commits))) return false;
    for (const [partition, tenure] of this.tenures) tenure.stored = commits.get(partition) ?? tenure.stored;
    return true;
  }
}

function describeAssignment(role: Stage, partitions: readonly number[]): string {
  if (partitions.length === 0) return `Standing by as ${role === "ingester" ? "an" : "a"} ${role}.`;
  if (role === "reconciler") return "Reconciling.";
  return `${role === "worker" ? "Working on" : "Ingesting"} partitions ${partitions.toSorted((a, b) => a - b).join(", ")}.`;
}
