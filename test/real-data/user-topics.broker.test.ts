import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, it } from "vitest";
import { register, sendByKcat, userTopic } from "../pipelines/ingest/user-topic.js";
import { withRegistry } from "../pipelines/kafka/jobs.js";
import { recordOf, write } from "../pipelines/kafka/plain-avro.js";
import { STACK_PROGRAMS } from "../support/missing-programs.js";
import { placed } from "../support/plain-protobuf.js";
import { describeWith } from "../support/programs.js";
import { hasRealData, realData } from "../support/real-data.js";

const LINE = recordOf("Line", {
  invoice: "string",
  sku: "string",
  at: { type: "long", logicalType: "timestamp-millis" },
});
const ORDER = `syntax = "proto3"; import "google/protobuf/timestamp.proto";
  message Order { google.protobuf.Timestamp at = 1; repeated Line lines = 2; message Line { string sku = 1; } }`;

async function expectFigures({ mined }, fields) {
  const figuresOf = async (options) => {
    const { windows, warnings } = await mined({ ...fields, minCount: undefined, ...options });
    const counts = windows.flatMap(({ itemsets }) => Array.from(itemsets, ({ count }) => count));
    const sum = (numbers) => numbers.reduce((total, one) => total + one, 0);
    return [windows.length, sum(windows.map(({ baskets }) => baskets)), counts.length, sum(counts), warnings];
  };
  expect(await figuresOf({ minSupport: "1%" })).toEqual([1, 25_900, 1087, 465_482, {}]);
  expect(await figuresOf({ window: "tumbling:28d", minCount: 40, maxSize: 3 })).toEqual([
    15,
    25_900,
    5545,
    333_169,
    {},
  ]);
}

describe.runIf(hasRealData)("real data", () => {
  describeWith([...STACK_PROGRAMS, "kcat"], "the online orders, as kcat publishes them", () => {
    const [lines, orders] = [[], new Map()];
    beforeAll(() => {
      const table = gunzipSync(readFileSync(realData("retail/online-retail.csv.gz")));
      for (const { InvoiceNo: invoice, StockCode: sku, InvoiceDate } of parse(table, { columns: true })) {
        const at = Date.parse(`${InvoiceDate}Z`);
        lines.push({ invoice, sku, at });
        if (!orders.has(invoice)) orders.set(invoice, { at, skus: [] });
        orders.get(invoice).skus.push(sku);
      }
    });

    it("in nested JSON with no key", async () => {
      const own = await userTopic(4);
      const encode = ({ at, skus }) => ({
        head: { at: new Date(at) },
        lines: skus.map((sku) => ({ product: { sku } })),
      });
      sendByKcat(
        own.topic,
        Array.from(orders.values(), (order) => ({ value: encode(order) })),
      );
      await expectFigures(own, { itemColumn: "lines[].product.sku", timeColumn: "head.at" });
    });

    it("in Avro, a line a record, keyed by product", async () => {
      const own = await userTopic(4, withRegistry());
      const frame = await register(`${own.name}-value`, LINE);
      sendByKcat(
        own.topic,
        lines.map((line) => ({ key: line.sku, value: frame(write(LINE, line)) })),
      );
      await expectFigures(own, { basketColumn: "invoice", itemColumn: "sku", timeColumn: "at" });
    });

    it("in Protobuf", async () => {
      const own = await userTopic(4, withRegistry());
      const frame = await register(`${own.name}-value`, ORDER, { schemaType: "PROTOBUF" });
      const encode = ({ at, skus }) =>
        frame(placed([], { 1: { 1: at / 1000 }, 2: skus.map((sku) => ({ 1: sku })) }));
      sendByKcat(
        own.topic,
        Array.from(orders, ([key, order]) => ({ key, value: encode(order) })),
      );
      await expectFigures(own, { basketColumn: "@key", itemColumn: "lines[].sku", timeColumn: "at" });
    });
  });
});
