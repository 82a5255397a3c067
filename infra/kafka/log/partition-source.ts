import type { Cluster } from "kafkajs";
import { BasketflowError } from "../../../schemas/errors.js";
import { expectTopic } from "../expect-topic.js";
import type { PartitionResponse } from "../protocol/fetch.js";
import { describeTopic, type PartitionLeader, type TopicDescription } from "../protocol/metadata.js";
import { errorOfCode, KAFKA_ERROR } from "../protocol/refusal.js";
import { BrokerFetcher } from "./broker-fetcher.js";

/** Fetches one partition from its leader, and only ever from the topic that it began with. */
export class PartitionSource {
  /** Any fault replaces the client, so the leader and the topic's id are then looked up again. */
  private route: (PartitionLeader & { readonly cluster: Cluster; readonly id: string | null }) | null = null;
  private wasSeen: boolean;

  constructor(
    private readonly topic: string,
    private readonly partition: number,
    private topicId: string | null,
  ) {
    this.wasSeen = topicId !== null;
  }

  async fetch(cluster: Cluster, offset: number): Promise<PartitionResponse> {
    const { topic, partition } = this;
    if (this.route?.cluster !== cluster) {
      const { id, partitions } = await this.describe(cluster);
      const found = partitions.find((each) => each.partition === partition && each.leader >= 0);
      if (found === undefined) throw errorOfCode(KAFKA_ERROR.leaderNotAvailable, { topic });
      // This is how kafkajs learns the brokers' addresses.
      await cluster.addTargetTopic(topic);
      this.route = { ...found, cluster, id };
    }
    const { leader, leaderEpoch, id: topicId } = this.route;
    const request = { topic, topicId, partition, offset, leaderEpoch };
    const response = await BrokerFetcher.of(cluster, leader).fetch(request);
    const { errorCode, isById, bytes } = response;
    if (errorCode === KAFKA_ERROR.offsetOutOfRange) {
      await this.describe(cluster);
      throw new BasketflowError(
        "RECORDS_LOST",
        `Topic "${topic}" no longer holds offset ${offset} of partition ${partition}, which is still needed: retention or a deletion removed it. Raise the topic's retention, publish the rows again, and start a new job.`,
      );
    }
    if (errorCode !== 0) throw errorOfCode(errorCode, { topic, right: "Read" });
    // A fetch by name gives a new topic's records with no error at all.
    if (!isById && topicId !== null && bytes.length > 0) await this.describe(cluster);
    return response;
  }

  private async describe(cluster: Cluster): Promise<TopicDescription> {
    const { topic, topicId, wasSeen } = this;
    const found = await (wasSeen ? expectTopic(cluster, topic, topicId) : describeTopic(cluster, topic));
    if (found === null) throw errorOfCode(KAFKA_ERROR.unknownTopic, { topic });
    this.wasSeen = true;
    this.topicId ??= found.id;
    return found;
  }
}
