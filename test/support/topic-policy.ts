import Decoder from "kafkajs/src/protocol/decoder.js";
import Encoder from "kafkajs/src/protocol/encoder.js";
import { API, type KafkaProxy } from "./kafka-proxy.js";

const POLICY_VIOLATION = 44;

/** Makes a proxy stand in for a cluster with a policy. `objection` gives the reason to refuse a topic, if any. */
export function enforcePolicy(proxy: KafkaProxy, objection) {
  proxy.intercept(API.createTopics, async ({ body, version }, forward) => {
    const decoder = new Decoder(body);
    const topics = decoder.readArray(() => {
      const start = decoder.offset;
      const [topic, partitions, replicationFactor] = [
        decoder.readString(),
        decoder.readInt32(),
        decoder.readInt16(),
      ];
      decoder.readArray(() => [decoder.readInt32(), decoder.readArray(() => decoder.readInt32())]);
      const settings = Object.fromEntries(
        decoder.readArray(() => [decoder.readString(), decoder.readString()]),
      );
      const reason = objection({ topic, partitions, replicationFactor, settings, version });
      return { topic, reason, bytes: body.subarray(start, decoder.offset) };
    });
    const allowed = topics.filter(({ reason }) => !reason).map(({ bytes }) => bytes);
    const count = new Encoder().writeInt32(allowed.length).buffer;
    const answer = await forward(Buffer.concat([count, ...allowed, decoder.readAll()]));
    // The answer is a throttle time and then the list, to which the refusals are added.
    answer.writeInt32BE(topics.length, 4);
    const refusals = new Encoder();
    for (const { topic, reason } of topics)
      if (reason) refusals.writeString(topic).writeInt16(POLICY_VIOLATION).writeString(reason);
    return Buffer.concat([answer, refusals.buffer]);
  });
}
