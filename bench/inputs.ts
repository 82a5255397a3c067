import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { Random } from "../sources/sample/random.js";
import { writeSampleDump } from "../sources/sample/sample-dump.js";
import { writeChunks } from "../sources/sample/write-chunks.js";
import { cached } from "./cache.js";

/** As in IMDb's dump of 2021. */
export const FULL_SIZE = 6_300_000;

export function dump(titles: number, gzip: boolean = false): Promise<string> {
  return cached(`dump-${titles}${gzip ? "-gz" : ""}`, (path) =>
    writeSampleDump(path, { titles, seed: 1, gzip }),
  );
}

export class MissingData extends Error {}

/** A public data set, unpacked so that no contender pays for inflating it. */
export async function realData(name: string): Promise<string> {
  const folder = process.env.BASKETFLOW_DATA;
  if (folder === undefined) throw new MissingData(`set BASKETFLOW_DATA to a folder that holds ${name}`);
  if (!name.endsWith(".gz")) return join(folder, name);
  return cached(basename(name, ".gz"), (path) =>
    writeFileSync(path, gunzipSync(readFileSync(join(folder, name)))),
  );
}

/** Baskets whose items drift, so that a longer stream has more of them to forget. */
export function driftingBaskets(baskets: number): Promise<string> {
  function* lines(): Generator<string> {
    const random = new Random(1);
    for (let first = 0; first < baskets; first += 1000) {
      const basket = (): string => Array.from({ length: 6 }, () => first + random.zipf(5000, 5)).join(" ");
      yield `${Array.from({ length: 1000 }, basket).join("\n")}\n`;
    }
  }
  return cached(`drifting-${baskets}.txt`, (path) => writeChunks(path, lines()));
}

/** A shop's export: a row an order line, about five to an order, from 20,000 products. */
export function orderLines(count: number): Promise<string> {
  function* rows(): Generator<string> {
    const random = new Random(1);
    yield "order_id,ordered_at,product_id,product_name,quantity,price\n";
    for (let order = 1_000_000, left = count; left > 0; order++) {
      const at = new Date(Date.UTC(2024, 0, 1) + 30_000 * (order - 1_000_000)).toISOString().slice(0, 19);
      const skus = Array.from({ length: Math.min(left, random.between(1, 9)) }, () => random.zipf(20_000, 5));
      left -= skus.length;
      yield skus
        .map(
          (sku) => `${order},${at},SKU-${sku},Product ${sku},${random.between(1, 5)},${(99 + sku) / 100}\n`,
        )
        .join("");
    }
  }
  return cached(`order-lines-${count}.csv`, (path) => writeChunks(path, rows()));
}

/** A shop's orders as lines of JSON: ten a second, each with one to seven lines. */
export function jsonOrders(orders: number): Promise<string> {
  function* lines(): Generator<string> {
    const random = new Random(1);
    const line = (sku: number): object => ({
      sku: `SKU-${sku}`,
      name: `Product ${sku}`,
      quantity: random.between(1, 5),
      price: (99 + sku) / 100,
    });
    for (let order = 0; order < orders; order++) {
      const [at, customer] = [
        new Date(Date.UTC(2024, 0, 1) + 100 * order),
        { id: random.below(100_000), country: "NL" },
      ];
      const items = Array.from({ length: random.between(1, 7) }, () => line(random.zipf(5000, 5)));
      yield `${JSON.stringify({ id: `order-${order}`, at, customer, lines: items })}\n`;
    }
  }
  return cached(`orders-${orders}.jsonl`, (path) => writeChunks(path, lines()));
}
