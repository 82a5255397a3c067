import { describe, expect, it } from "vitest";
import { recordsOf } from "../../pipelines/kafka/jobs.js";
import { API } from "../../support/kafka-proxy.js";
import { describeBroker } from "../../support/stack.js";
import { failureOf, saying } from "../failure-of.js";
import { connected, kafkaAt } from "./clients.js";
import { ANSWER, asAdministrator, makeTopic, place, proxied } from "./stand-ins.js";

const NEVER = new AbortController().signal;
const valuesOf = (records) => records.map(({ offset, value }) => `${offset} ${value}`);

/** A topic with a batch for each value. */
async function filled(own, values) {
  const kafka = await own.clients();
  await kafka.admin.ensure([{ topic: own.topic, partitions: 1 }]);
  for (const value of values) await kafka.producer.send(own.topic, [{ partition: 0, key: null, value }]);
  return kafka;
}

describeBroker("reading a log", () => {
  describe("when a bit is flipped on the way", () => {
    it("fetches again on a new connection, and the answer is right", async () => {
      const own = await proxied();
      await own.replay();
      const flips = own.proxy.flipBit("milk", { times: 3 });
      await own.run();
      expect(await own.windows()).toEqual(ANSWER);
      expect(new Set(flips.connections).size).toBe(3);
      expect(own.warnings.join()).toContain("came damaged");
    });

    it("stops and names the place if it is flipped every time", async () => {
      const own = await proxied();
      const kafka = await filled(own, ["tea", "milk"]);
      own.proxy.flipBit("milk", { times: Infinity });
      expect(await failureOf(recordsOf(kafka, own.topic))).toMatchObject(
        saying(
          "KAFKA_FAILED",
          new RegExp(`offset 1 of partition 0 of topic "${own.topic}" failed its checksum`),
        ),
      );
    });

    it.each(["tea", "milk", "jam"])(
      "notices it in the offset of the batch %s, which has no checksum",
      async (value) => {
        const own = await proxied();
        const kafka = await filled(own, ["tea", "milk", "jam"]);
        // The value lies 67 bytes into its batch, and the offset's lowest byte 7.
        const flips = own.proxy.flipBit(value, { shift: -60 });
        expect(valuesOf(await recordsOf(kafka, own.topic))).toEqual(["0 tea", "1 milk", "2 jam"]);
        expect(flips.connections).toHaveLength(1);
      },
    );
  });

  it.each([
    ["CreateTime", (time) => time === 5000],
    ["LogAppendTime", (time) => time > Date.UTC(2020, 0, 1)],
  ])("gives the headers and the %s of another client's records", async (type, isRight) => {
    const own = place();
    await makeTopic(own.topic, { "message.timestamp.type": type, "retention.ms": "-1" });
    const messages = [{ value: "now" }, { value: "old", timestamp: "5000", headers: { trace: "abc" } }];
    await (await connected((await kafkaAt(own.cluster)).producer())).send({ topic: own.topic, messages });
    const [, old] = await recordsOf(await own.clients(), own.topic);
    expect(old.timestamp).toSatisfy(isRight);
    expect(String(old.header("trace"))).toBe("abc");
  });

  it.each([
    ["unknown", 75, 7],
    ["fenced", 74, null],
  ])("sends the leader's epoch, and asks for it again when it is %s", async (_, code, claimed) => {
    const own = await proxied();
    const kafka = await filled(own, ["tea"]);
    own.proxy.narrow({ [API.fetch]: [4, 11] });
    const [epochs, codes] = [[], []];
    own.proxy.intercept(API.fetch, async ({ body }, forward) => {
      const epochAt = body.indexOf(own.topic) + own.topic.length + 8;
      const isFirst = epochs.push(body.readInt32BE(epochAt)) === 1;
      if (isFirst && claimed) body.writeInt32BE(claimed, epochAt);
      const answer = await forward(body);
      const codeAt = answer.indexOf(own.topic) + own.topic.length + 8;
      // No epoch is older than a new topic's, so the broker cannot be made to say this itself.
      if (isFirst && !claimed) answer.writeInt16BE(code, codeAt);
      codes.push(answer.readInt16BE(codeAt));
      return answer;
    });
    expect(valuesOf(await recordsOf(kafka, own.topic))).toEqual(["0 tea"]);
    expect({ epochs, codes }).toEqual({ epochs: [0, 0], codes: [code, 0] });
  });

  it("stops when its topic is deleted or made anew, between two fetches or before the first", async () => {
    async function outcome({ newest = 13, values, isStarted = true }) {
      const own = await proxied();
      const { topic } = own;
      own.proxy.narrow({ [API.fetch]: [4, newest] });
      const kafka = await filled(own, ["a", "b"]);
      const topicId = await kafka.admin.topicId(topic);
      const following = kafka.reader.follow({ topic, partition: 0, offset: 0, topicId }, NEVER);
      if (isStarted) expect((await following.next()).value.next).toBe(2);
      await asAdministrator((admin) => admin.deleteTopics({ topics: [topic] }));
      await expect.poll(() => kafka.admin.exists(topic), { timeout: 60_000 }).toBe(false);
      if (values) {
        await filled(own, values);
        expect([null, topicId]).not.toContain(await kafka.admin.topicId(topic));
      }
      const { code, message } = await failureOf(following.next());
      return `${code} ${/deleted[^,]*/.exec(message)}`;
    }
    const longer = ["x", "y", "z"];
    const remade = [
      { values: longer },
      { values: longer, isStarted: false },
      { values: longer, newest: 11 },
      { values: ["x"], newest: 11 },
    ];
    expect(await Promise.all([...remade, {}].map(outcome))).toEqual([
      ...remade.map(() => "STREAM_CONFLICT deleted and made anew"),
      "STREAM_CONFLICT deleted",
    ]);
  });
});
