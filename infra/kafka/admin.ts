import kafkajs, { type Admin as KafkajsAdmin } from "kafkajs";
import { type KafkaAccess, Link } from "./link.js";

export interface TopicSpec {
  readonly topic: string;
  readonly partitions: number;
  /** Whether only the last record of each key is needed. No record is ever dropped for its age. */
  readonly compacted?: boolean;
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

export class Admin {
  private readonly link: Link<KafkajsAdmin>;

  constructor(private readonly access: KafkaAccess) {
    this.link = new Link(access, (kafka) => kafka.admin());
  }

  async exists(topic: string): Promise<boolean> {
    return (await this.link.use((admin) => admin.listTopics())).includes(topic);
  }

  /** Creates those that are missing. Asking first suits a user who may use topics but not create them. */
  async ensure(specs: readonly TopicSpec[]): Promise<void> {
    await this.link.use(async (admin) => {
      const existing = new Set(await admin.listTopics());
      const topics = specs
        .filter(({ topic }) => !existing.has(topic))
        .map(({ topic, partitions, compacted }) => ({
          topic,
          numPartitions: partitions,
          replicationFactor: this.access.connection.replicationFactor,
          configEntries: [
            { name: "cleanup.policy", value: compacted ? "compact" : "delete" },
            { name: "retention.ms", value: "-1" },
            { name: "retention.bytes", value: "-1" },
          ],
        }));
      if (topics.length > 0) await admin.createTopics({ topics, waitForLeaders: false });
    });
  }

  /** One range for each partition, in order. It waits for a topic that has just been created. */
  async ranges(topic: string): Promise<LogRange[]> {
    const offsets = await this.link.use((admin) => admin.fetchTopicOffsets(topic));
    return offsets
      .toSorted((a, b) => a.partition - b.partition)
      .map(({ low, high }) => ({ start: Number(low), end: Number(high) }));
  }

  /** Asks the broker anew, where `ranges` may go by what it knew. */
  async partitionCount(topic: string): Promise<number> {
    const { topics } = await this.link.use((admin) => admin.fetchTopicMetadata({ topics: [topic] }));
    return topics[0].partitions.length;
  }

  /** False too for a user who may not see the topic's settings. */
  async isCompacted(topic: string): Promise<boolean> {
    const resource = {
      type: kafkajs.ConfigResourceTypes.TOPIC,
      name: topic,
      configNames: ["cleanup.policy"],
    };
    return this.link.use((admin) =>
      admin.describeConfigs({ resources: [resource], includeSynonyms: false }).then(
        ({ resources }) => resources[0].configEntries[0].configValue.includes("compact"),
        (error) => (error.type === "TOPIC_AUTHORIZATION_FAILED" ? false : Promise.reject(error)),
      ),
    );
  }

  /** Indexed by partition; null where the group has committed nothing. */
  async commits(groupId: string, topic: string): Promise<(Commit | null)[]> {
    const [{ partitions }] = await this.link.use((admin) => admin.fetchOffsets({ groupId, topics: [topic] }));
    return partitions
      .toSorted((a, b) => a.partition - b.partition)
      .map(({ offset, metadata }) =>
        Number(offset) < 0 ? null : { offset: Number(offset), metadata: metadata ?? "" },
      );
  }

  async members(groupId: string): Promise<GroupMember[]> {
    const { groups } = await this.link.use((admin) => admin.describeGroups([groupId]));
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
    await this.link.use(async (admin) => {
      // Also loads the topic's metadata, which kafkajs needs for a deletion and does not load itself.
      const partitions = (await admin.fetchTopicOffsets(topic))
        .filter(({ partition, low }) => offsets[partition] > Number(low))
        .map(({ partition }) => ({ partition, offset: String(offsets[partition]) }));
      if (partitions.length > 0) await admin.deleteTopicRecords({ topic, partitions });
    });
  }

  close(): Promise<void> {
    return this.link.close();
  }
}
