import kafkajs from "kafkajs";
import { describe, expect, it } from "vitest";
import { checkJobTopics, createJobTopics } from "../../../pipelines/job/create-topics.js";
import { topicsOf } from "../../../pipelines/topics/names.js";
import { API } from "../../support/kafka-proxy.js";
import { describeBroker } from "../../support/stack.js";
import { enforcePolicy } from "../../support/topic-policy.js";
import { failureOf, saying } from "../failure-of.js";
import { ANSWER, asAdministrator, makeTopic, place, proxied } from "./stand-ins.js";

const FOR_GOOD = { "retention.ms": "-1" };
const forbidsForGood = ({ settings }) =>
  settings["retention.ms"] === "-1" && "retention.ms must be\nat most 7 days";

describeBroker("a job's topics", () => {
  describe("made beforehand", () => {
    it.each([
      ["settings", {}, 1, "warns", /retention.ms=604800000.*job is forgotten: set retention.ms=-1/],
      [
        "results",
        { "cleanup.policy": "compact,delete", ...FOR_GOOD, "retention.bytes": "9999" },
        1,
        "warns",
        /retention.bytes=9999/,
      ],
      ["candidates", FOR_GOOD, 3, "warns", /has 3 partitions, and should have 1/],
      ["requests", FOR_GOOD, 1, "fails", /has 1 partition, and should have 2/],
      ["counts", { "cleanup.policy": "compact" }, 1, "fails", /no key: set its cleanup.policy=delete/],
    ])(
      "refuse a new job for %s with %j and %i partitions, and an old one %s",
      async (name, settings, partitions, old, words) => {
        const own = place();
        const topics = topicsOf(own.job);
        await makeTopic(topics[name], settings, partitions);
        const error = await failureOf(own.run({ partitions: 2, signal: AbortSignal.timeout(30_000) }));
        expect(error).toMatchObject(saying("STREAM_CONFLICT", words));
        expect(error.message).toContain(`"${topics[name]}"`);

        const failure = await checkJobTopics(await own.clients(), topics, 2).catch(({ message }) => message);
        expect([failure, own.warnings]).toEqual(
          old === "fails" ? [error.message, []] : [undefined, [error.message]],
        );
      },
    );

    it("serve with compacted settings, and warn of inner records and replay marks that expire", async () => {
      const own = place();
      const { settings, counts } = topicsOf(own.job);
      await Promise.all([
        makeTopic(settings, { "cleanup.policy": "compact" }),
        makeTopic(counts),
        makeTopic(`${own.topic}.replays`),
      ]);
      expect(await own.answer()).toEqual(ANSWER);
      expect(own.warnings).toEqual([
        expect.stringMatching(/\.replays" has retention.ms=604800000.*adds its rows twice/),
        expect.stringMatching(/\.counts" has retention.ms=604800000/),
      ]);
    });

    it("warn an old job whose settings, written with no key, have become compacted", async () => {
      const own = place();
      const [kafka, topics] = [await own.clients(), topicsOf(own.job)];
      await createJobTopics(kafka, topics, 1);
      await kafka.producer.send(topics.settings, [{ partition: 0, key: null, value: "{}" }]);
      const configEntries = [{ name: "cleanup.policy", value: "compact" }];
      const resources = [{ type: kafkajs.ConfigResourceTypes.TOPIC, name: topics.settings, configEntries }];
      await asAdministrator((admin) => admin.alterConfigs({ resources }));
      await expect.poll(() => kafka.admin.isCompacted(topics.settings), { timeout: 60_000 }).toBe(true);
      await checkJobTopics(kafka, topics, 1);
      expect(own.warnings).toEqual([expect.stringMatching(/has no key.*cleanup.policy=delete/)]);
    });
  });

  describe("under a policy", () => {
    it("keep settings and results for good by compaction, and warn of the rest in the broker's words", async () => {
      const own = await proxied();
      enforcePolicy(own.proxy, forbidsForGood);
      expect(await own.answer()).toEqual(ANSWER);
      const { admin } = await own.clients();
      const { settings, results, candidates, requests, counts } = topicsOf(own.job);
      for (const topic of [settings, results])
        expect(await admin.cleanupOf(topic)).toEqual({ isCompacted: true, limits: [] });
      expect(own.warnings).toEqual(
        [own.topic, candidates, requests, counts, `${own.job}.snapshots`].map((topic) =>
          expect.stringContaining(`"${topic}" for good (retention.ms must be at most 7 days)`),
        ),
      );
    });

    it("say what will be lost where compaction is forbidden too", async () => {
      const own = await proxied();
      enforcePolicy(
        own.proxy,
        (asked) => forbidsForGood(asked) || (asked.settings["cleanup.policy"] === "compact" && "no"),
      );
      await createJobTopics(await own.clients(), topicsOf(own.job), 1);
      expect(own.warnings.join("\n")).toMatch(/\.settings" for good.*the job is forgotten/);
      expect(own.warnings.join("\n")).toMatch(/\.results" for good.*published windows are lost/);
    });

    it("pass on the reason for a refusal that no retention mends", async () => {
      const own = await proxied();
      enforcePolicy(own.proxy, () => "Topic replication factor must be 3");
      expect(await failureOf(own.replay())).toMatchObject(
        saying("KAFKA_FAILED", /"rows-.*" \(Topic replication factor must be 3\)/),
      );
      expect(await failureOf(place().replay({ replicationFactor: 30 }))).toMatchObject(
        saying("BAD_OPTION", /factor of 30 \(.*only 1 broker/),
      );
    });
  });

  it.each([
    [4, -1],
    [3, 1],
  ])("are asked for in CreateTopics %i with a replication factor of %i", async (newest, factor) => {
    const own = await proxied();
    own.proxy.narrow({ [API.createTopics]: [2, newest] });
    const asked = new Set();
    enforcePolicy(
      own.proxy,
      ({ version, replicationFactor }) => void asked.add(`${version} ${replicationFactor}`),
    );
    await own.replay();
    expect([...asked]).toEqual([`${newest} ${factor}`]);
  });

  it("need --replication-factor where an old broker does not show its default", async () => {
    const own = await proxied();
    own.proxy.narrow({ [API.createTopics]: [2, 3], [API.describeConfigs]: [0, 0] });
    expect(await failureOf(own.replay())).toMatchObject(saying("BAD_OPTION", /pass replicationFactor/));
    expect(await own.replay({ replicationFactor: 1 })).toMatchObject({ baskets: 3 });
  });
});
