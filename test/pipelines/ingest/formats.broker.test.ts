import { expect, it } from "vitest";
import { run } from "../../../pipelines/api/index.js";
import { failureOf, saying } from "../../infra/failure-of.js";
import { placed } from "../../support/plain-protobuf.js";
import { describeBroker, uniqueName } from "../../support/stack.js";
import { clientsOf, withRegistry } from "../kafka/jobs.js";
import { recordOf, write } from "../kafka/plain-avro.js";
import { deadLettersOf } from "../kafka/rows.js";
import { askRegistry, LINES, MINUTE, NOON, orderOf, register, userTopic } from "./user-topic.js";

// Two of these ids are one number to JavaScript.
const BIG = 2n ** 53n;
const ORDERS = [
  { id: BIG, at: NOON, skus: ["tea", "milk"] },
  { id: BIG + 1n, at: NOON + MINUTE - 1, skus: ["tea", "milk"] },
  { id: BIG + 2n, at: NOON + MINUTE, skus: ["jam"] },
  { id: BIG + 3n, at: NOON + MINUTE, skus: ["jam", "tea"] },
];
const BY_MINUTE = { ...LINES, basketColumn: "id", timeColumn: "at", window: "tumbling:1m" };
const ANSWER = {
  lines: [
    `${NOON}-${NOON + MINUTE}: milk 2, tea 2, milk+tea 2`,
    `${NOON + MINUTE}-${NOON + 2 * MINUTE}: jam 2`,
  ],
  warnings: {},
};
const answerIn = ({ lines, warnings }) => ({ lines, warnings });
const referenceTo = (name, subject) => ({ references: [{ name, subject, version: 1 }] });

describeBroker("a job on a user's topic reads", () => {
  it("Avro with a reference, whose schema changes in mid-topic, and leaves its subjects alone", async () => {
    const { name, sendValues, mined } = await userTopic(3, withRegistry());
    const line = recordOf("Line", { sku: ["null", "string"] });
    await register(`${name}-line`, line);
    const at = { type: "long", logicalType: "timestamp-micros" };
    const orderWith = (items, more) =>
      recordOf("Order", { ...more, id: "long", at, lines: { type: "array", items } });
    const values = [];
    for (const [index, { id, at, skus }] of ORDERS.entries()) {
      const more = index < 2 ? {} : { note: ["null", "string"] };
      const frame = await register(
        `${name}-value`,
        orderWith("Line", more),
        referenceTo("Line", `${name}-line`),
      );
      values.push(
        frame(write(orderWith(line, more), orderOf(skus.join(" "), { id, at: 1000 * at, note: "new" }))),
      );
    }
    await sendValues(values);
    const versions = await askRegistry(`/subjects/${name}-value/versions`);
    expect(answerIn(await mined(BY_MINUTE))).toEqual(ANSWER);
    expect(await askRegistry(`/subjects/${name}-value/versions`)).toEqual(versions);
  });

  it("Protobuf with an import, whose schema changes in mid-topic", async () => {
    const { name, sendValues, mined } = await userTopic(3, withRegistry());
    const protobuf = { schemaType: "PROTOBUF" };
    await register(
      `${name}-line`,
      'syntax = "proto3"; package shop; message Line { string sku = 1; }',
      protobuf,
    );
    const orderWith = (more) => `syntax = "proto3"; package shop;
      import "line.proto"; import "google/protobuf/timestamp.proto";
      message Refund { string reason = 1; }
      message Order { uint64 id = 1; google.protobuf.Timestamp at = 2; repeated Line lines = 3; ${more} }`;
    const values = [];
    for (const [index, { id, at, skus }] of ORDERS.entries()) {
      const schema = orderWith(index < 2 ? "" : "string note = 4;");
      const frame = await register(`${name}-value`, schema, {
        ...protobuf,
        ...referenceTo("line.proto", `${name}-line`),
      });
      const time = { 1: Math.floor(at / 1000), 2: 1e6 * (at % 1000) };
      values.push(frame(placed([1], { 1: id, 2: time, 3: skus.map((sku) => ({ 1: sku })), 4: "new" })));
    }
    await sendValues(values);
    expect(answerIn(await mined(BY_MINUTE))).toEqual(ANSWER);
  });

  it("plain JSON, and then JSON that names its JSON Schema", async () => {
    const { name, sendValues, mined } = await userTopic(3, withRegistry());
    const frame = await register(
      `${name}-value`,
      { $schema: "http://json-schema.org/draft-07/schema#", type: "object", title: name },
      { schemaType: "JSON" },
    );
    const texts = ORDERS.map(({ id, at, skus }) =>
      JSON.stringify(orderOf(skus.join(" "), { at: new Date(at) })).replace("{", `{"id":${id},`),
    );
    await sendValues(texts.map((text, index) => (index < 2 ? text : frame(text))));
    expect(answerIn(await mined(BY_MINUTE))).toEqual(ANSWER);
  });

  it.each(["text", "a long", "Avro", "JSON"])(
    "a basket from a key that is %s, at its timestamp",
    async (kind) => {
      const { name, send, mined } = await userTopic(3, withRegistry());
      const schema = recordOf("Key", { id: "long" });
      const frame = await register(`${name}-key`, schema);
      const keyOf = {
        text: String,
        "a long": (id) => Buffer.from(id.toString(16).padStart(16, "0"), "hex"),
        Avro: (id) => frame(write(schema, { id })),
        JSON: (id) => `{"id":${id}}`,
      }[kind];
      const records = ORDERS.flatMap(({ id, at, skus }) =>
        skus.map((sku, partition) => ({ partition, key: keyOf(id), timestamp: String(at), value: { sku } })),
      );
      await send(records);
      const basketColumn = kind === "JSON" ? "@key.id" : "@key";
      expect(answerIn(await mined({ basketColumn, itemColumn: "sku", window: "tumbling:1m" }))).toEqual(
        ANSWER,
      );
    },
  );

  it("Debezium's rows, and counts the updates, deletes and tombstones that it does not follow", async () => {
    const { topic, send, mined } = await userTopic();
    const change = (op, line, order, sku) => ({
      key: { line },
      value: { schema: {}, payload: { op, before: null, after: order ? { order, sku } : null } },
    });
    const inserts = [change("r", 1, 1, "tea"), change("c", 2, 1, "milk"), change("c", 3, 2, "tea")];
    await send([...inserts, change("u", 3, 2, "milk"), change("d", 1), { key: { line: 1 }, value: null }]);
    const result = await mined({ basketColumn: "after.order", itemColumn: "after.sku" });
    expect(answerIn(result)).toEqual({
      lines: ["all: milk 2, tea 2, milk+tea 2"],
      warnings: { retractions: 2, tombstones: 1 },
    });
    expect(await deadLettersOf(await clientsOf(topic), result.job)).toEqual([]);
  });

  it("past bad records, which become dead letters with their origin", async () => {
    const { topic, name, send, mined } = await userTopic(2, withRegistry());
    const bad = ["{cut", '{"lines":[{"sku":["a",{}]}]}', '{"lines":7}', Buffer.from("007fffffff02", "hex")];
    const values = [orderOf("tea"), ...bad, { refund: 1 }, orderOf("tea")];
    await send(values.map((value) => ({ partition: 1, key: "k", value })));
    const result = await mined(LINES);
    expect(answerIn(result)).toEqual({ lines: ["all: tea 2"], warnings: { undecodable: 4, itemless: 1 } });
    expect(await deadLettersOf(await clientsOf(topic), result.job)).toMatchObject(
      [/not valid JSON/, /is an object/, /needs a list/, /registry does not know/].map((detail, index) => ({
        ...{ topic: name, partition: 1, offset: index + 1, reason: "undecodable" },
        ...{ key: Buffer.from("k"), value: Buffer.from(bad[index]), detail: expect.stringMatching(detail) },
      })),
    );
  });

  it("nothing with flags that do not fit, and says which would", async () => {
    const { topic, sendValues, mined } = await userTopic();
    await sendValues(["tea", "tea", "jam"].map((sku) => orderOf(sku, { placed: "2026-01-05T12:00:00Z" })));
    const job = uniqueName("job");
    const refusal = (options) => failureOf(run({ ...topic, job, minCount: 2, exitAtEnd: true, ...options }));
    expect([
      await refusal({}),
      await refusal({ itemColumn: "lines[].id" }),
      await refusal({ ...LINES, valueFormat: "avro" }),
      await refusal({ ...LINES, timeColumn: "lines[].sku" }),
    ]).toMatchObject([
      saying("BAD_OPTION", /holds JSON records.*would fit: itemColumn: 'lines\[\].sku' timeColumn placed\./),
      saying(
        "BAD_OPTION",
        /lines\[\].id matches no value.*paths there are placed, lines\[\].sku, @timestamp/,
      ),
      saying("BAD_INPUT", /No record in a sample.*valueFormat is avro/),
      saying("BAD_INPUT", /No record in a sample.*"(tea|jam)"/),
    ]);
    expect((await mined({ ...LINES, timeColumn: "placed" })).lines).toEqual(["all: tea 2"]);
    expect(await (await clientsOf(topic)).admin.exists(`${job}.rows`)).toBe(false);
  });
});
