import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, it, vi } from "vitest";
import { startCommand } from "../../support/command.js";
import { STACK_PROGRAMS } from "../../support/missing-programs.js";
import { describeWith } from "../../support/programs.js";
import { testStack, uniqueName } from "../../support/stack.js";
import { read, write } from "./plain-avro.js";

// The client here is kcat, the .avsc files and docs/topics.md. It imports nothing of the product.

const textOf = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8");
const schemaOf = (name) => JSON.parse(textOf(`schemas/avro/${name}.avsc`));
const CODECS = ["gzip", "snappy", "lz4", "zstd"];
const [AFTER_KEY, AFTER_VALUE] = ["<key>", "<value>"];

function kcat(options, input = Buffer.alloc(0)) {
  return execFileSync("kcat", ["-q", "-b", testStack().brokers, ...options], { input });
}

function documentedHeader(name) {
  const [, hex] = new RegExp(`${name}\\.avsc.*\`(c301[0-9a-f]{16})\``).exec(textOf("docs/topics.md"));
  return Buffer.from(hex, "hex");
}

async function askRegistry(path, body = undefined) {
  const headers = { "content-type": "application/vnd.schemaregistry.v1+json" };
  const response = await fetch(
    testStack().registry + path,
    body && { method: "POST", headers, body: JSON.stringify(body) },
  );
  return response.json();
}

const FRAMINGS = {
  "single-object encoding": {
    registry: () => "none",
    rowHeader: async () => documentedHeader("row"),
    async readResult(value) {
      expect(value.subarray(0, 10)).toEqual(documentedHeader("result"));
      return read(schemaOf("result"), value.subarray(10));
    },
  },
  "Confluent's wire format": {
    registry: () => testStack().registry,
    async rowHeader(topic) {
      const { id } = await askRegistry(`/subjects/${topic}-value/versions`, {
        schema: textOf("schemas/avro/row.avsc"),
      });
      return Buffer.from(id.toString(16).padStart(10, "0"), "hex");
    },
    async readResult(value) {
      expect(value[0]).toBe(0);
      const { schema } = await askRegistry(`/schemas/ids/${value.readInt32BE(1)}`);
      return read(JSON.parse(schema), value.subarray(5));
    },
  },
};

function publish(topic, header, rows, options) {
  const records = rows.flatMap((row) => [
    row.basket + AFTER_KEY,
    header,
    write(schemaOf("row"), row),
    AFTER_VALUE,
  ]);
  const input = Buffer.concat(records.map((part) => Buffer.from(part)));
  kcat(["-P", "-t", topic, "-K", AFTER_KEY, "-D", AFTER_VALUE, ...options], input);
}

function consume(topic) {
  const text = kcat(["-C", "-e", "-t", topic, "-f", `%k${AFTER_KEY}%s${AFTER_VALUE}`]).toString("latin1");
  return text
    .split(AFTER_VALUE)
    .slice(0, -1)
    .map((record) => record.split(AFTER_KEY));
}

describeWith([...STACK_PROGRAMS, "kcat"], "a client that shares no code with basketflow", () => {
  it.each(Object.keys(FRAMINGS))("publishes compressed rows and reads the results in %s", async (name) => {
    const { registry, rowHeader, readResult } = FRAMINGS[name];
    const [topic, job] = [uniqueName("kcat"), uniqueName("job")];
    const running = startCommand(
      `run --topic ${topic} --partitions 2 --job ${job} --window tumbling:10 --min-support 100% --exit-at-end`,
      { env: { BASKETFLOW_BROKERS: testStack().brokers, BASKETFLOW_REGISTRY: registry() } },
    );
    await vi.waitFor(() => expect(running.output.stderr).toContain("Running job"), { timeout: 90_000 });

    const header = await rowHeader(topic);
    for (const [index, codec] of CODECS.entries()) {
      const items = [{ id: codec, label: `Łódź ${codec}` }];
      const rows = Array.from({ length: 100 }, (_, n) => ({
        basket: `${codec}${n}`,
        time: 10 * index,
        items,
      }));
      publish(topic, header, rows, ["-z", codec]);
    }
    for (const partition of ["0", "1"])
      publish(topic, header, [{ kind: "END", basket: "", items: [] }], ["-p", partition]);
    expect((await running.ended).status).toBe(0);

    const results = [];
    for (const [key, value] of consume(`${job}.results`))
      results.push([key, await readResult(Buffer.from(value, "latin1"))]);
    const expected = CODECS.flatMap((codec, index) => {
      const window = { start: 10 * index, end: 10 * index + 10 };
      const itemset = { items: [codec], labels: [`Łódź ${codec}`], count: 100, support: 1 };
      const previous = index === 0 ? "" : String(window.start);
      return [
        [`${window.end}/itemset/0`, { version: 1, kind: "ITEMSET", window, itemset }],
        [`${window.end}`, { kind: "WINDOW", window, previous, totals: { baskets: 100, itemsets: 1 } }],
      ];
    });
    expect(results).toMatchObject([...expected, ["end", { kind: "END", previous: "40" }]]);
  });
});
