import { expect, it } from "vitest";
import { recordsOf } from "../../pipelines/kafka/jobs.js";
import { API } from "../../support/kafka-proxy.js";
import { describeBroker } from "../../support/stack.js";
import { failureOf, saying } from "../failure-of.js";
import { ANSWER, proxied } from "./stand-ins.js";

describeBroker("a cluster with other API versions", () => {
  it("runs a job in the ranges of Event Hubs", async () => {
    const own = await proxied();
    own.proxy.narrow({ [API.produce]: [3, 7], [API.fetch]: [4, 6], [API.metadata]: [0, 5] });
    expect(await own.answer()).toEqual(ANSWER);
  });

  it.each([4, 5, 6, 7, 8, 9, 10, 11, 12, 13])(
    "is written and read with Fetch %i and the versions around it",
    async (fetch) => {
      const { proxy, topic, clients } = await proxied();
      const [produce, metadata] = [Math.min(fetch - 1, 9), Math.min(fetch, 12)];
      proxy.narrow({
        [API.produce]: [produce, produce],
        [API.fetch]: [fetch, fetch],
        [API.metadata]: [0, metadata],
      });
      const kafka = await clients();
      await kafka.admin.ensure([{ topic, partitions: 2 }]);
      await kafka.producer.send(
        topic,
        [0, 1].map((partition) => ({ partition, key: "k", value: `v${partition}` })),
      );
      const read = await Promise.all([0, 1].map((partition) => recordsOf(kafka, topic, partition)));
      expect(read.flat().map(({ key, value }) => `${key} ${value}`)).toEqual(["k v0", "k v1"]);
      expect(await kafka.admin.topicId(topic)).toEqual(
        metadata < 10 ? null : expect.stringMatching(/^[\w-]{22}$/),
      );
    },
  );

  it.each([
    [[0, 2], /offers Produce in versions 0 to 2, and basketflow needs one of 3 to 9: use a cluster/],
    [[30, 31], /versions 30 to 31.*upgrade basketflow/],
  ])("is refused when it offers only Produce %j", async (range, words) => {
    const own = await proxied();
    own.proxy.narrow({ [API.produce]: range });
    expect(await failureOf(own.replay())).toMatchObject(saying("KAFKA_FAILED", words));
  });
});
