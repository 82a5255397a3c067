import { setTimeout as sleep } from "node:timers/promises";
import type { Cluster, Consumer, PartitionAssigner } from "kafkajs";
import { onTheBeat } from "../system-clock.js";
import type { Commit } from "./admin.js";
import { explainKafkaError } from "./explanations.js";
import { isFinal, isOfType } from "./faults.js";
import { restInsteadOfFetching } from "./kafkajs-fixes.js";
import { Outage } from "./outage.js";
import { about, errorOfCode, KAFKA_ERROR, type Subject } from "./protocol/refusal.js";
import { type KafkaAccess, Session } from "./session.js";
import { type Claim, stickyAssigner } from "./sticky-assigner.js";

export interface GroupSpec {
  readonly groupId: string;
  readonly topic: string;
  readonly sessionTimeoutMs: number;
  /** Called with all of this member's partitions, after every rebalance. */
  readonly onAssigned: (partitions: readonly number[]) => void;
}

interface Coordinator {
  leaveGroup(member: { groupId: string; memberId: string }): Promise<unknown>;
}

/** Also the longest that a member takes to learn of a rebalance. */
const HEARTBEAT_MS = 1000;
/** Longer than a token command may take. */
const LONGEST_QUIET_SECONDS = 22;
const FAILED_COMMITS_BEFORE_WARNING = 3;
const OF_A_REBALANCE = ["REBALANCE_IN_PROGRESS", "ILLEGAL_GENERATION", "UNKNOWN_MEMBER_ID"];
/** Kafka calls these final, but joining afresh mends them. */
const OF_MEMBERSHIP = [...OF_A_REBALANCE, "UNKNOWN"];

/**
 * A place in a consumer group, for the partitions and the commits that go with it. Its consumer fetches
 * nothing, which keeps kafkajs heartbeating whatever the work does, and keeps a rebalance from rewinding it.
 */
export class Membership {
  private consumer: Consumer | null = null;
  private session: Session | null = null;
  private failedCommits: number = 0;
  /** Since the last heartbeat. */
  private quietSeconds: number = 0;
  private joining: Promise<void> = Promise.resolve();
  /** Until its consumer runs, kafkajs drops a commit and reports success. */
  private isRunning: boolean = false;
  private readonly resting: Set<() => void> = new Set();
  private wantsRebalance: boolean = false;
  private claim: Claim = { memberId: "", partitions: [] };
  private readonly closing: AbortController = new AbortController();
  /** Rejects when the group cannot be joined any more. It resolves once closed. */
  readonly ended: Promise<void>;

  constructor(
    private readonly access: KafkaAccess,
    private readonly group: GroupSpec,
  ) {
    this.ended = this.stayJoined().catch((error) => {
      if (!this.closing.signal.aborted) throw error;
    });
  }

  /** False when it may pass later, as after a rebalance: any one commit may be lost safely. Rejects if none can. */
  async commit(commits: ReadonlyMap<number, Commit>): Promise<boolean> {
    const { topic } = this.group;
    const offsets = Array.from(commits, ([partition, { offset, metadata }]) => {
      return { topic, partition, offset: String(offset), metadata };
    });
    const { consumer } = this;
    if (consumer === null || !this.isRunning) return false;
    try {
      await about(this.subject(), consumer.commitOffsets(offsets));
    } catch (error) {
      this.noteRefusal(error);
      return false;
    }
    this.failedCommits = 0;
    return this.isRunning && consumer === this.consumer;
  }

  /** Has the partitions dealt out again, as when the topic has gained some. Kafka does not do that by itself. */
  rebalance(): void {
    this.wantsRebalance = true;
  }

  /** Leaves the group, so that the others need not wait for a timeout. */
  async close(): Promise<void> {
    this.closing.abort();
    // kafkajs does not leave a group that it is still joining.
    await this.session?.end(() => this.joining.finally(() => this.disconnect()));
  }

  private async disconnect(): Promise<void> {
    const disconnecting = this.consumer?.disconnect();
    for (const wake of this.resting) wake();
    await disconnecting;
  }

  private rest(ms: number): Promise<void> {
    // kafkajs joins again on this error, and a leader that does so begins a rebalance.
    if (this.wantsRebalance) {
      this.wantsRebalance = false;
      return Promise.reject(errorOfCode(KAFKA_ERROR.rebalancing));
    }
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.resting.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, onTheBeat(ms));
      this.resting.add(wake);
    });
  }

  private subject(): Subject {
    return { group: this.group.groupId, topic: this.group.topic, right: "Read" };
  }

  private noteRefusal(error: unknown): void {
    if (isOfType(error, OF_A_REBALANCE)) return;
    const explained = explainKafkaError(error, this.access.connection);
    if (isFinal(error) && !isOfType(error, OF_MEMBERSHIP)) throw explained;
    if (++this.failedCommits !== FAILED_COMMITS_BEFORE_WARNING) return;
    this.access.log.warn(
      `Consumer group "${this.group.groupId}" is not taking commits, so a restart would repeat work. ${explained.message}`,
    );
  }

  private async stayJoined(): Promise<void> {
    const outage = new Outage(this.access);
    // A consumer that is closed while it joins may never be heard of again.
    this.closing.signal.addEventListener("abort", () => outage.end());
    try {
      for (;;) {
        const session = new Session(this.access, 5);
        this.session = session;
        const crashed = Promise.race([
          this.joinUntilCrash(session, () => outage.end()),
          this.failIfHung(session),
        ]);
        const error = await about(this.subject(), crashed).catch((failure: unknown) => failure);
        this.isRunning = false;
        await session.end(() => this.disconnect());
        await outage.endure(
          isOfType(error, OF_MEMBERSHIP) ? new Error(String(error)) : error,
          this.closing.signal,
        );
      }
    } finally {
      outage.end();
    }
  }

  /** A consumer that hangs inside kafkajs says nothing, and its commits may still be answered. */
  private async failIfHung(session: Session): Promise<never> {
    for (this.quietSeconds = 0; session === this.session && this.quietSeconds++ < LONGEST_QUIET_SECONDS; ) {
      await sleep(onTheBeat(1000), null, { ref: false });
      if (session.isJoining()) this.quietSeconds = 0;
    }
    throw new Error("Connection timeout");
  }

  /** A member that was cut off could not say goodbye, and the group would wait out its session for it. */
  private async dismissFormerSelf(cluster: Cluster): Promise<void> {
    const [{ groupId }, { memberId }] = [this.group, this.claim];
    if (memberId === "") return;
    const coordinator = (await cluster.findGroupCoordinator({ groupId })) as unknown as Coordinator;
    await coordinator.leaveGroup({ groupId, memberId }).catch(() => {});
  }

  private async joinUntilCrash(session: Session, onJoin: () => void): Promise<never> {
    const { groupId, topic, sessionTimeoutMs, onAssigned } = this.group;
    const { signal } = this.closing;
    const heartbeatMs = Math.min(HEARTBEAT_MS, sessionTimeoutMs / 4);
    let cluster: Cluster | undefined;
    // The assigner is the only place where kafkajs shows a consumer's connections.
    const assigner: PartitionAssigner = (context) => {
      cluster = context.cluster;
      restInsteadOfFetching(cluster, () => this.rest(heartbeatMs));
      return stickyAssigner(topic, () => this.claim)(context);
    };
    const consumer = session.kafka.consumer({
      groupId,
      partitionAssigners: [assigner],
      sessionTimeout: sessionTimeoutMs,
      // The least time between two. With several brokers, kafkajs rests for each, and would send one for each.
      heartbeatInterval: heartbeatMs / 2,
      allowAutoTopicCreation: false,
      retry: { restartOnFailure: async () => false },
    });
    this.consumer = consumer;
    const crashed = new Promise((resolve) =>
      consumer.on(consumer.events.CRASH, ({ payload }) => resolve(payload.error)),
    );
    consumer.on(consumer.events.HEARTBEAT, () => {
      this.quietSeconds = 0;
    });
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
      onJoin();
      this.claim = { memberId: payload.memberId, partitions: payload.memberAssignment[topic] ?? [] };
      if (!signal.aborted) onAssigned(this.claim.partitions);
    });
    await consumer.connect();
    await consumer.subscribe({ topics: [topic], fromBeginning: true });
    if (cluster !== undefined) await this.dismissFormerSelf(cluster);
    signal.throwIfAborted();
    this.joining = consumer.run({ autoCommit: false, eachBatch: async () => {} });
    await this.joining;
    signal.throwIfAborted();
    this.isRunning = true;
    throw await crashed;
  }
}
