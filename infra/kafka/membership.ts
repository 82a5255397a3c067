import type { Consumer } from "kafkajs";
import type { Commit } from "./admin.js";
import { hangUp, impatientKafka, type KafkaAccess, Outage } from "./link.js";
import { type Claim, stickyAssigner } from "./sticky-assigner.js";

export interface GroupSpec {
  readonly groupId: string;
  readonly topic: string;
  readonly sessionTimeoutMs: number;
  /** Called with all of this member's partitions, after every rebalance. */
  readonly onAssigned: (partitions: readonly number[]) => void;
}

const IDLE_LOOP_MS = 50;
const HEARTBEAT_MS = 250;

/**
 * A place in a consumer group, for the partitions and the commits that go with it. Its consumer stays
 * paused, which keeps kafkajs heartbeating whatever the work does, and keeps a rebalance from rewinding it.
 */
export class Membership {
  private consumer: Consumer | null = null;
  private joining: Promise<void> = Promise.resolve();
  /** Until its consumer runs, kafkajs drops a commit and reports success. */
  private isRunning: boolean = false;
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

  /** False when the group refused it, as it does during a rebalance. Any commit may be lost safely. */
  async commit(commits: ReadonlyMap<number, Commit>): Promise<boolean> {
    const { topic } = this.group;
    const offsets = Array.from(commits, ([partition, { offset, metadata }]) => {
      return { topic, partition, offset: String(offset), metadata };
    });
    const { consumer } = this;
    if (consumer === null || !this.isRunning) return false;
    return consumer.commitOffsets(offsets).then(
      () => this.isRunning && consumer === this.consumer,
      () => false,
    );
  }

  /** Leaves the group, so that the others need not wait for a timeout. */
  async close(): Promise<void> {
    this.closing.abort();
    // kafkajs does not leave a group that it is still joining.
    await hangUp({ disconnect: () => this.joining.finally(() => this.consumer?.disconnect()) });
  }

  private async stayJoined(): Promise<void> {
    let outage = new Outage(this.access);
    const onJoin = (): void => {
      outage = new Outage(this.access);
    };
    for (;;) {
      const error = await this.joinUntilCrash(onJoin).catch((failure: unknown) => failure);
      this.isRunning = false;
      if (this.consumer !== null) await hangUp(this.consumer);
      await outage.endure(isOfMembership(error) ? new Error(String(error)) : error, this.closing.signal);
    }
  }

  private async joinUntilCrash(onJoin: () => void): Promise<unknown> {
    const { groupId, topic, sessionTimeoutMs, onAssigned } = this.group;
    const { signal } = this.closing;
    const consumer = impatientKafka(this.access, 5).consumer({
      groupId,
      partitionAssigners: [stickyAssigner(topic, () => this.claim)],
      sessionTimeout: sessionTimeoutMs,
      heartbeatInterval: Math.min(HEARTBEAT_MS, sessionTimeoutMs / 4),
      maxWaitTimeInMs: IDLE_LOOP_MS,
      allowAutoTopicCreation: false,
      retry: { restartOnFailure: async () => false },
    });
    this.consumer = consumer;
    const crashed = new Promise((resolve) =>
      consumer.on(consumer.events.CRASH, ({ payload }) => resolve(payload.error)),
    );
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
      consumer.pause([{ topic }]);
      onJoin();
      this.claim = { memberId: payload.memberId, partitions: payload.memberAssignment[topic] ?? [] };
      if (!signal.aborted) onAssigned(this.claim.partitions);
    });
    await consumer.connect();
    await consumer.subscribe({ topics: [topic], fromBeginning: true });
    signal.throwIfAborted();
    this.joining = consumer.run({ autoCommit: false, eachBatch: async () => {} });
    await this.joining;
    signal.throwIfAborted();
    this.isRunning = true;
    return crashed;
  }
}

/** Kafka calls these final, but joining afresh mends them. */
function isOfMembership(error: unknown): boolean {
  const { type, cause } = error as Error & { type?: string };
  if (cause instanceof Error) return isOfMembership(cause);
  return ["REBALANCE_IN_PROGRESS", "ILLEGAL_GENERATION", "UNKNOWN_MEMBER_ID", "UNKNOWN"].includes(type ?? "");
}
