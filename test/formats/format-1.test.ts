import { describe, expect, it } from "vitest";
import { createCodec, createDecoder } from "../../infra/registry/codec.js";
import { readJobOptions, writeJobOptions } from "../../schemas/options/job-settings.js";
import { avroSchema } from "../../schemas/wire/records.js";
import { readStored, writeStored } from "../../schemas/wire/stored.js";
import { fixtureLines } from "./fixtures.js";

const NO_REGISTRY = { registry: null };
const STORED = fixtureLines("stored.jsonl");

describe("format version 1", () => {
  it.each(fixtureLines("records.jsonl"))(
    "reads and writes $what",
    async ({ schema, value, singleObject }) => {
      const bytes = Buffer.from(singleObject, "hex");
      expect(createDecoder(NO_REGISTRY, avroSchema(schema)).decode(bytes)).toEqual(value);
      expect((await createCodec(NO_REGISTRY, "topic", avroSchema(schema))).encode(value)).toEqual(bytes);
    },
  );

  it.each(STORED)("reads and writes a $form", ({ form, text, value }) => {
    expect(readStored(form, text, "a place")).toEqual(value);
    expect(writeStored(form, value)).toBe(text);
  });

  it("takes a job's stored options to mean what they meant", () => {
    const stored = STORED.filter(({ form }) => form === "jobSettings").map(({ value }) => value.options);
    expect(stored.map((options) => writeJobOptions(readJobOptions(options)))).toEqual(stored);
    expect(readJobOptions(stored[1])).toMatchObject({
      window: { kind: "sliding", size: 3_600_000, step: 900_000 },
      grace: { length: 30_000, isDuration: true },
      mining: { minSize: 2, maxSize: 4, top: 50, kind: "closed", with: ["nm1", "nm2"] },
      rules: { maxConsequent: 1, consequent: ["nm3"], sort: "zhang", dropRedundant: true },
    });
  });

  it.each(STORED)("refuses a $form that is newer, or not ours", ({ form, text }) => {
    expect(() => readStored(form, '{"version":2}', "a place")).toThrow(
      /version 2 of a place.*upgrade basketflow/,
    );
    for (const other of ["", "{}", '{"version":1}', text.replace('"version":1,', "")])
      expect(() => readStored(form, other, "a place")).toThrow(/other than basketflow wrote a place/);
  });
});
