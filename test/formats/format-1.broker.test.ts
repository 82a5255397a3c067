import { expect, it } from "vitest";
import { createCodec, createDecoder } from "../../infra/registry/codec.js";
import { mine, replay, run, status } from "../../pipelines/api/index.js";
import { avroSchema } from "../../schemas/wire/records.js";
import { failureOf, saying } from "../infra/failure-of.js";
import {
  answerOf,
  clientsOf,
  recordsOf,
  windowsOf,
  withoutRegistry,
  withRegistry,
} from "../pipelines/kafka/jobs.js";
import { describeBroker, uniqueName } from "../support/stack.js";
import { firstSchema, fixtureLines, fixturePath } from "./fixtures.js";
import { loadJob } from "./stored-job.js";

const ORDERS = fixturePath("orders.csv");
const COLUMNS = { basketColumn: "order", itemColumn: "item", labelColumn: "name" };
const MINING = { window: "sliding:12/6", minCount: 6, minConfidence: 0.8 };

/** A record of a version 2 in which a field has changed its type. */
async function newerRecord({ connection }, name) {
  const { fields, ...record } = firstSchema(name);
  const schema = { ...record, fields: [fields[0], { name: "kind", type: "string" }] };
  const { encode } = await createCodec(connection, uniqueName("newer"), schema);
  return { partition: 0, key: null, value: encode({ version: 2, kind: "NEW" }) };
}

describeBroker("format version 1", () => {
  it("is read in Confluent's wire format", async () => {
    const { connection } = await clientsOf(withRegistry());
    for (const { schema, value, confluent } of fixtureLines("records.jsonl")) {
      // Each registry gives a schema an id of its own.
      const { header } = await createCodec(connection, `format-1-${schema}`, firstSchema(schema));
      const bytes = Buffer.from(confluent, "hex");
      header.copy(bytes, 1, 1);
      const decoder = createDecoder(connection, avroSchema(schema));
      await decoder.prepare([bytes]);
      expect(decoder.decode(bytes)).toEqual(value);
    }
  });

  it("lets a half-finished replay and job be finished", async () => {
    const { kafka, topic, job } = await loadJob("job.jsonl");
    expect(await status(job)).toMatchObject({ lastWindow: { end: 12 }, hasEnded: false, deadLetters: 1 });

    const { baskets, skipped } = await replay(ORDERS, { ...withoutRegistry(), ...COLUMNS, topic });
    expect([baskets > 0, skipped > 0]).toEqual([true, true]);
    await run({ ...job, ...MINING, topic, threads: 1, exitAtEnd: true });
    const expected = await mine(ORDERS, { ...COLUMNS, ...MINING });
    expect((await windowsOf(job)).map(answerOf)).toEqual(expected.map(answerOf));

    // It went on from its commits: nothing was written twice.
    const keys = (await recordsOf(kafka, `${job.job}.results`)).map(({ key }) => String(key));
    expect(keys).toEqual([...new Set(keys)]);
    expect(await status(job)).toMatchObject({ hasEnded: true, deadLetters: 1 });
  });
});

describeBroker("a newer format", () => {
  const refusal = (topic) =>
    saying("NEWER_FORMAT", new RegExp(`version 2 of topic "\\S+${topic}".*upgrade basketflow`));

  it.each([
    ["without", withoutRegistry],
    ["with", withRegistry],
  ])("stops a subscriber %s a registry", async (_, cluster) => {
    const { kafka, job } = await loadJob("job.jsonl", cluster());
    await kafka.producer.send(`${job.job}.results`, [await newerRecord(kafka, "result")]);
    expect(await failureOf(windowsOf(job))).toMatchObject(refusal("results"));
  });

  it("stops a job", async () => {
    const { kafka, topic, job } = await loadJob("job.jsonl");
    await kafka.producer.send(`${job.job}.candidates`, [await newerRecord(kafka, "exchange")]);
    expect(await failureOf(run({ ...job, topic, threads: 1 }))).toMatchObject(refusal("candidates"));
  });
});
