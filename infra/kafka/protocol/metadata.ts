import type { Cluster } from "kafkajs";
import { anyBroker } from "./cluster.js";
import { errorOfCode, KAFKA_ERROR } from "./refusal.js";
import { ask, type Request } from "./request.js";

export interface PartitionLeader {
  readonly partition: number;
  /** -1 while there is none. */
  readonly leader: number;
  /** -1 where the broker is too old to say. */
  readonly leaderEpoch: number;
}

export interface TopicDescription {
  /** Null where the broker is too old to say. */
  readonly id: string | null;
  readonly partitions: readonly PartitionLeader[];
}

/**
 * Asks anew, and gives null if there is no such topic. It asks by name, since a list of all topics leaves out
 * those that this user may not see, as if they did not exist.
 */
export async function describeTopic(cluster: Cluster, topic: string): Promise<TopicDescription | null> {
  const { code, ...description } = await ask(await anyBroker(cluster), metadataRequest(topic));
  if (code === KAFKA_ERROR.unknownTopic || code === KAFKA_ERROR.invalidTopic) return null;
  if (code !== 0) throw errorOfCode(code, { topic, right: "Describe" });
  return description;
}

/** kafkajs stops at version 6, before leader epochs and topic ids. */
function metadataRequest(topic: string): Request<TopicDescription & { code: number }> {
  return {
    // Before version 4, asking about a topic could create it.
    api: { name: "Metadata", key: 3, oldest: 4, newest: 12, flexibleFrom: 9 },
    write(out, version): void {
      out.structs([topic], () => (version >= 10 ? out.uuid(null) : out).string(topic));
      // No to creating the topic, and to listing our rights on the cluster and on the topic.
      out.writeInt8(0);
      if (version >= 8 && version <= 10) out.writeInt8(0);
      if (version >= 8) out.writeInt8(0);
    },
    read(answer, version): TopicDescription & { code: number } {
      // Passes over the throttle time.
      answer.skip(4);
      const brokers = answer.structs(() => [
        answer.int32(),
        answer.string(),
        answer.int32(),
        answer.string(),
      ]);
      // A broker that has only just started knows of nothing, and would call every topic unknown.
      if (brokers.length === 0) throw errorOfCode(KAFKA_ERROR.leaderNotAvailable, { topic });
      const [_clusterId, _controller] = [answer.string(), answer.int32()];
      const [described] = answer.structs(() => {
        const [code, _name] = [answer.int16(), answer.string()];
        const id = version >= 10 ? answer.uuid() : null;
        // Whether it is one of Kafka's own.
        answer.skip(1);
        const partitions = answer.structs(() => {
          const [_code, partition, leader] = [answer.int16(), answer.int32(), answer.int32()];
          const leaderEpoch = version >= 7 ? answer.int32() : -1;
          // The replicas: all, those in sync, and those offline.
          for (let lists = version >= 5 ? 3 : 2; lists > 0; lists--) answer.skipInt32s();
          return { partition, leader, leaderEpoch };
        });
        // Our rights on it, which were not asked for.
        if (version >= 8) answer.skip(4);
        return { code, id, partitions };
      });
      return described ?? { code: KAFKA_ERROR.unknownTopic, id: null, partitions: [] };
    },
  };
}
