import kafkajs, { type Cluster, type Admin as KafkajsAdmin } from "kafkajs";
import { expectTopic } from "./expect-topic.js";
import { explainKafkaError } from "./explanations.js";
import { isOfType } from "./faults.js";
import { type KafkaAccess, Link } from "./link.js";
import { makeTopics, type TopicSpec } from "./make-topics.js";
import { anyBroker, createCluster } from "./protocol/cluster.js";
import { describeConfigs } from "./protocol/describe-configs.js";
import { describeTopic } from "./protocol/metadata.js";
import { about, errorOfCode, KAFKA_ERROR, type Subject } from "./protocol/refusal.js";

export type { TopicSpec };

/** What removes a topic's records. */
export interface Cleanup {
  readonly isCompacted: boolean;
  /** The retention settings that are in force and not unlimited, such as `retention.ms=604800000`. */
  readonly limits: readonly string[];
}

/** A partition holds the offsets from `start` up to but not including `end`. */
export interface LogRange {
  readonly start: number;
  readonly end: number;
}

export interface Commit {
  readonly offset: number;
  readonly metadata: string;
}

export interface GroupMember {
  readonly client: string;
  readonly host: string;
  readonly partitions: readonly number[];
}

const RETENTION = ["retention.ms", "retention.bytes"];

export class Admin {
  private readonly link: Link<KafkajsAdmin>;
  /** For the requests that kafkajs has only in versions that are too old. */
  private readonly direct: Link<Cluster>;
  /** The fewest that a client has been seen to know of. */
  private readonly partitionCounts: Map<string, number> = new Map();
  private readonly hidden: Set<string> = new Set();

  constructor(private readonly access: KafkaAccess) {
    this.link = new Link(access, (kafka) => kafka.admin());
    this.direct = new Link(access, createCluster);
  }

  /** Throws if this user may not know. */
  async exists(topic: string): Promise<boolean> {
    return (await this.direct.use((cluster) => describeTopic(cluster, topic))) !== null;
  }

  /** `exists`, for a topic that the caller can do without: a missing right is one warning, and then false. */
  async isVisible(topic: string): Promise<boolean> {
    if (this.hidden.has(topic)) return false;
    const { log, connection } = this.access;
    return this.direct.use(async (cluster) => {
      try {
        return (await describeTopic(cluster, topic)) !== null;
      } catch (error) {
        if (!isOfType(error, ["TOPIC_AUTHORIZATION_FAILED"])) throw error;
        this.hidden.add(topic);
        log.warn(`${explainKafkaError(error, connection).message} Going on without it.`);
        return false;
      }
    });
  }

  /** Changes when a topic is made anew. Null where brokers have no ids. Throws STREAM_CONFLICT if it is gone. */
  topicId(topic: string): Promise<string | null> {
    return this.direct.use(async (cluster) => (await expectTopic(cluster, topic, null)).id);
  }

  /** Creates those that are missing. Asking first suits a user who may use topics but not create them. */
  async ensure(specs: readonly TopicSpec[]): Promise<void> {
    await this.direct.use(async (cluster) => {
      const missing: TopicSpec[] = [];
      for (const spec of specs) if ((await describeTopic(cluster, spec.topic)) === null) missing.push(spec);
      if (missing.length > 0) await makeTopics(this.access, cluster, missing);
    });
  }

  /** One range for each partition, in order. It waits for a topic that has just been created. */
  async ranges(topic: string): Promise<LogRange[]> {
    const offsets = await this.ask({ topic, right: "Describe" }, (admin) => admin.fetchTopicOffsets(topic));
    this.noteCount(topic, offsets.length);
    return offsets
      .toSorted((a, b) => a.partition - b.partition)
      .map(({ low, high }) => ({ start: Number(low), end: Number(high) }));
  }

  /** Where each partition ends, for those who ask again and again: it takes one request where `ranges` takes three. */
  async ends(topic: string): Promise<number[]> {
    const [{ partitions }] = await this.direct.use((cluster) =>
      about({ topic, right: "Describe" }, askForEnds(cluster, topic)),
    );
    this.noteCount(topic, partitions.length);
    return partitions.toSorted((a, b) => a.partition - b.partition).map(({ offset }) => Number(offset));
  }

  /** For each partition, the offset of its first record with a timestamp from `time` on, or else its end. */
  async offsetsAt(topic: string, time: number): Promise<number[]> {
    const offsets = await this.ask({ topic, right: "Describe" }, (admin) =>
      admin.fetchTopicOffsetsByTimestamp(topic, time),
    );
    return offsets.toSorted((a, b) => a.partition - b.partition).map(({ offset }) => Number(offset));
  }

  /** Asks the broker anew. The others go by what they knew, until this has seen it change. */
  async partitionCount(topic: string): Promise<number> {
    const { partitions } = await this.direct.use((cluster) => expectTopic(cluster, topic, null));
    if (partitions.length > (this.partitionCounts.get(topic) ?? Infinity)) {
      this.partitionCounts.clear();
      for (const link of [this.link, this.direct]) link.renew();
    }
    return partitions.length;
  }

  /** Null for a user who may not see the topic's settings, and on a service that shows none. */
  async cleanupOf(topic: string): Promise<Cleanup | null> {
    const wanted = { topic, names: ["cleanup.policy", ...RETENTION] };
    const settings = await this.direct.use(async (cluster) =>
      describeConfigs(await anyBroker(cluster), wanted),
    );
    if (settings === null) return null;
    const policy = settings.get("cleanup.policy") ?? "delete";
    const limited = RETENTION.filter(
      (name) => policy.includes("delete") && /^\d/.test(settings.get(name) ?? ""),
    );
    return {
      isCompacted: policy.includes("compact"),
      limits: limited.map((name) => `${name}=${settings.get(name)}`),
    };
  }

  /** False too for a user who may not see the topic's settings. */
  async isCompacted(topic: string): Promise<boolean> {
    return (await this.cleanupOf(topic))?.isCompacted ?? false;
  }

  /** Indexed by partition; null where the group has committed nothing. */
  async commits(groupId: string, topic: string): Promise<(Commit | null)[]> {
    const [{ partitions }] = await this.ask({ topic, group: groupId, right: "Describe" }, (admin) =>
      admin.fetchOffsets({ groupId, topics: [topic] }),
    );
    this.noteCount(topic, partitions.length);
    return partitions
      .toSorted((a, b) => a.partition - b.partition)
      .map(({ offset, metadata }) =>
        Number(offset) < 0 ? null : { offset: Number(offset), metadata: metadata ?? "" },
      );
  }

  async members(groupId: string): Promise<GroupMember[]> {
    const { groups } = await this.ask({ group: groupId, right: "Describe" }, (admin) =>
      admin.describeGroups([groupId]),
    );
    return groups[0].members.map(({ clientId, clientHost, memberAssignment }) => {
      const decoded = kafkajs.AssignerProtocol.MemberAssignment.decode(memberAssignment);
      const partitions = Object.values(decoded?.assignment ?? {}).flat();
      return {
        client: clientId,
        host: clientHost.replace(/^\//, ""),
        partitions: partitions.sort((a, b) => a - b),
      };
    });
  }

  /** Deletes the records of partition `i` that are before `offsets[i]`. */
  async purge(topic: string, offsets: readonly number[]): Promise<void> {
    await this.ask({ topic, right: "Delete" }, async (admin) => {
      // Also loads the topic's metadata, which kafkajs needs for a deletion and does not load itself.
      const partitions = (await admin.fetchTopicOffsets(topic))
        .filter(({ partition, low }) => offsets[partition] > Number(low))
        .map(({ partition }) => ({ partition, offset: String(offsets[partition]) }));
      if (partitions.length > 0) await admin.deleteTopicRecords({ topic, partitions });
    });
  }

  /** Those that this user may see, as is `groups`. */
  topics(): Promise<string[]> {
    return this.link.use((admin) => admin.listTopics());
  }

  async groups(): Promise<string[]> {
    return (await this.link.use((admin) => admin.listGroups())).groups.map(({ groupId }) => groupId);
  }

  /** What stands beside each of a group's commits, in any topic. */
  async metadataOf(groupId: string): Promise<string[]> {
    const topics = await this.ask({ group: groupId, right: "Describe" }, (admin) =>
      admin.fetchOffsets({ groupId }),
    );
    return topics.flatMap(({ partitions }) => partitions.map(({ metadata }) => metadata ?? ""));
  }

  /** One by one, so that a refusal names its topic. */
  async deleteTopics(topics: readonly string[]): Promise<void> {
    for (const topic of topics)
      await this.ask({ topic, right: "Delete" }, (admin) =>
        admin.deleteTopics({ topics: [topic], timeout: 30_000 }),
      );
  }

  /** A group whose topics are deleted may have gone by itself. */
  async deleteGroups(groups: readonly string[]): Promise<void> {
    for (const group of groups) {
      await this.ask({ group, right: "Delete" }, (admin) =>
        admin.deleteGroups([group]).catch((thrown) => {
          const error = thrown.groups?.[0]?.error ?? thrown;
          if (!isOfType(error, ["GROUP_ID_NOT_FOUND"])) throw error;
        }),
      );
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.link.close(), this.direct.close()]);
  }

  private noteCount(topic: string, partitions: number): void {
    this.partitionCounts.set(topic, Math.min(partitions, this.partitionCounts.get(topic) ?? Infinity));
  }

  private ask<Result>(
    subject: Subject,
    operation: (admin: KafkajsAdmin) => Promise<Result>,
  ): Promise<Result> {
    return this.link.use((admin) => about(subject, operation(admin)));
  }
}

async function askForEnds(cluster: Cluster, topic: string): ReturnType<Cluster["fetchTopicsOffset"]> {
  await cluster.addTargetTopic(topic);
  const partitions = cluster
    .findTopicPartitionMetadata(topic)
    .map(({ partitionId }) => ({ partition: partitionId }));
  const ends = await cluster.fetchTopicsOffset([{ topic, partitions, fromBeginning: false }]);
  // kafkajs passes over a partition that has no leader.
  if (ends[0]?.partitions.length !== partitions.length) throw errorOfCode(KAFKA_ERROR.leaderNotAvailable);
  return ends;
}
