import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { createDecoder } from "../../../infra/registry/codec.js";
import { packageFile } from "../../../schemas/package-file.js";
import { jsonLines } from "../../support/command.js";
import { standInRegistry } from "../../support/stand-in-registry.js";
import { bodyOf, codecsAt, framed, outcomesOf, ROW, row } from "./rows.js";

const CASES = jsonLines(readFileSync(packageFile("test/fixtures/writer-schemas/rows.jsonl"), "utf8"));

describe("a row that fastavro wrote", () => {
  it.each(CASES)("with $what", async ({ schema, hex, differs, fault }) => {
    const registry = await standInRegistry();
    const value = framed(registry.add("rows-value", schema).id, Buffer.from(hex, "hex"));
    const decoder = createDecoder({ registry: { url: registry.url, credentials: null } }, ROW);
    expect(await outcomesOf(decoder, value)).toEqual([
      fault ? expect.stringContaining(fault) : { ...row, ...differs },
    ]);
    for (let end = 0; end < value.length; end++)
      expect(() => decoder.decode(value.subarray(0, end))).toThrow();
  });

  it("keeps its time's unit for a job that has always read it so", async () => {
    const { schema, hex } = CASES.find(({ what }) => what === "timestamp-micros");
    const registry = await standInRegistry();
    const value = framed(registry.add("rows-value", schema).id, Buffer.from(hex, "hex"));
    const decoder = codecsAt(registry.url).decoder(ROW, { keepsTimeUnits: true });
    expect(await outcomesOf(decoder, value)).toEqual([{ ...row, time: 1_700_000_000_123_999 }]);
  });
});

it("follows a schema's references, and reads one that two share once", async () => {
  const registry = await standInRegistry();
  const to = (...subjects) => ({ references: subjects.map((name) => ({ name, subject: name, version: 1 })) });
  const record = (name, fields) => ({ type: "record", name, namespace: "shop", fields });
  registry.add("note", record("Note", []));
  const item = [...ROW.fields[4].type.items.fields, { name: "note", type: "shop.Note" }];
  registry.add("item", record("Item", item), to("note"));
  const fields = ROW.fields.with(4, { name: "items", type: { type: "array", items: "shop.Item" } });
  const { id } = registry.add("rows-value", record("Row", fields), to("item", "note"));
  expect(await outcomesOf(codecsAt(registry.url).decoder(ROW), framed(id, bodyOf(ROW)))).toEqual([row]);
});
