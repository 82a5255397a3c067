/// <reference path="./broker-internals.d.ts" />
import Broker, { type Exchange } from "kafkajs/src/broker/index.js";

const { metadata } = Broker.prototype;

/**
 * To learn of the brokers or the topics' names, kafkajs asks about every topic, and fails if any partition has
 * no leader. Someone else's topic on a broker that is down would then stop every job.
 */
export function overlookLeaderlessTopics(): void {
  Broker.prototype.metadata = function (this: Broker, topics: string[] = []): Promise<unknown> {
    if (topics.length > 0) return metadata.call(this, topics);
    const lookupRequest: Broker["lookupRequest"] =
      (...api) =>
      (options) =>
        unchecked(this.lookupRequest(...api)(options));
    return metadata.call(Object.assign(Object.create(this), { lookupRequest }), topics);
  };
}

function unchecked(exchange: Exchange): Exchange {
  return { ...exchange, response: { ...exchange.response, parse: async (decoded) => decoded } };
}
