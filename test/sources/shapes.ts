import { parquetWriteBuffer } from "hyparquet-writer";
import { storedZip } from "./stored-zip.js";

const cell = (text) => (/[",;|\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
const csv = (...rows) => rows.map((row) => `${row.map((one) => cell(String(one))).join()}\n`).join("");
const python = (text) => `'${text.replace(/['\\]/g, "\\$&")}'`;
const json = JSON.stringify;
const itemsOf = (baskets) => [...new Set(baskets.flat())];
const orderLines = (baskets) => baskets.flatMap((items, n) => items.map((item) => [n + 1, item]));
const orders = (baskets) =>
  baskets.map((items, n) => ({ order_id: n + 1, lines: items.map((sku) => ({ sku })) }));
const inCells = (spell) => (baskets) =>
  csv(["no", "basket"], ...baskets.map((items, n) => [n, spell(items)]));
const wide = (baskets, first, mark) =>
  csv(
    [first, ...itemsOf(baskets)],
    ...baskets.map((items, n) => [n, ...itemsOf(baskets).map((item) => mark(items.includes(item)))]),
  );
const padded = (baskets, word) => baskets.map((items) => [...items, ...Array(7 - items.length).fill(word)]);
const parquet = (columnData) => Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 5 }));
const arff = (baskets, row) =>
  `% Sales\n@RELATION s\n\n${itemsOf(baskets)
    .map((item) => `@attribute ${python(item)} {f,t}\n`)
    .join("")}@data\n${baskets.map((items) => `${row(items, itemsOf(baskets))}\n`).join("")}`;

/** Sheets are lists of rows. A text is shared, a `{ day }` has a date's style, and a null is left out. */
export function workbook(sheets) {
  const strings = [];
  const markup = (text) => text.replace(/[&<"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const xml = (value, r) =>
    typeof value === "string"
      ? `<c r="${r}" t="s"><v>${strings.push(value) - 1}</v></c>`
      : `<c r="${r}" s="${Number(value.day !== undefined)}"><v>${value.day ?? value}</v></c>`;
  const row = (cells, n) =>
    `<row>${cells.map((value, at) => (value === null ? "" : xml(value, "ABCDEFGH"[at] + (n + 1)))).join("")}</row>`;
  const each = (write) => Object.keys(sheets).map(write).join("");
  return storedZip({
    "xl/workbook.xml": `<workbook><sheets>${each((name) => `<sheet name="${name}" r:id="${name}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<all>${each((name) => `<Relationship Id="${name}" Target="${name}.xml"/>`)}</all>`,
    "xl/styles.xml": '<all><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></all>',
    ...Object.fromEntries(
      Object.entries(sheets).map(([name, rows]) => [
        `xl/${name}.xml`,
        `<sheetData>${rows.map(row).join("")}</sheetData>`,
      ]),
    ),
    "xl/sharedStrings.xml": `<sst>${strings.map((text) => `<si><t>${markup(text)}</t><rPh><t>-</t></rPh></si>`).join("")}</sst>`,
  });
}

/** Ways to save baskets of up to five items: the file, the options that read it, and how it spells an item. */
export const SHAPES = {
  "Python's lists": [inCells((items) => `[${items.map(python).join(", ")}]`)],
  "NumPy's arrays": [inCells((items) => `[${items.map(python).join(" ")}]`)],
  "frozen sets": [inCells((items) => `frozenset({${items.map(python).join(", ")}})`)],
  "R's vectors": [inCells((items) => `c(${items.map((item) => json(item)).join(", ")})`)],
  "R's table of sets": [
    (all) => csv(["", "items"], ...all.map((items, n) => [n + 1, `{${items.map((item) => json(item))}}`])),
  ],
  "lists with no header": [(all) => csv(...all.map((items, n) => [n, json(items)]))],
  "lists of records": [
    inCells((items) => json(items.map((name) => ({ n: 1, name })))),
    { itemColumn: "basket[].name" },
  ],
  "joined cells": [inCells((items) => items.join(" | ")), { itemSeparator: "|" }],
  "true and false": [(all) => wide(all, "", (has) => (has ? "True" : "False"))],
  quantities: [(all) => wide(all, "InvoiceNo", (has) => (has ? 2.5 : 0)), { format: "onehot" }],
  attributes: [(all) => wide(all, "id", (has) => (has ? "t" : "?")), { format: "attributes" }, "=t"],
  "padded rows": [(all) => csv(...padded(all, "NA"))],
  "pandas's index": [
    (all) => csv(["", 0, 1, 2, 3, 4, 5, 6], ...padded(all, "nan").map((row, n) => [n, ...row])),
  ],
  "counted rows": [
    (all) => csv(...all.map((items) => [items.length, ...items])),
    { skipColumn: "1", separator: "," },
  ],
  "dense ARFF": [
    (all) =>
      arff(all, (items, names) => names.map((name) => (items.includes(name) ? "'t'" : "?")).join(", ")),
    {},
    "=t",
  ],
  "sparse ARFF": [
    (all) => arff(all, (items, names) => `{${items.map((item) => `${names.indexOf(item)} t`).join(", ")}}`),
    {},
    "=t",
  ],
  "SPMF's names and utilities": [
    (all) =>
      itemsOf(all)
        .map((item, n) => `@ITEM=${n}=${item}\n`)
        .join("") +
      all
        .map(
          (items) =>
            `${items.map((item) => itemsOf(all).indexOf(item)).join(" ")}:9:${items.map(() => 3).join(" ")}\n`,
        )
        .join(""),
  ],
  "a JSON array": [(all) => json(all, null, 2)],
  "a JSON array of records": [(all) => json(orders(all)), { itemColumn: "lines[].sku" }],
  "one nested record": [
    (all) => json({ orders: orders(all) }, null, 1),
    { basketColumn: "orders[].order_id", itemColumn: "orders[].lines[].sku" },
  ],
  "flat Parquet": [
    (all) =>
      parquet([
        { name: "order_id", data: orderLines(all).map(([id]) => BigInt(id)) },
        { name: "sku", data: orderLines(all).map(([, item]) => item) },
      ]),
  ],
  "Parquet's lists": [(all) => parquet([{ name: "items", data: all }])],
  "Parquet's true and false": [
    (all) => parquet(itemsOf(all).map((name) => ({ name, data: all.map((items) => items.includes(name)) }))),
  ],
  "Python's lists in Parquet": [
    (all) => parquet([{ name: "goods", data: all.map((items) => `[${items.map(python).join(", ")}]`) }]),
    { itemColumn: "goods" },
  ],
  "a table with no header": [(all) => csv(...orderLines(all)), { basketColumn: "1", itemColumn: "2" }],
  "baskets named by two columns": [
    (all) => csv(["shop", "no", "item"], ...orderLines(all).map(([id, item]) => [id % 2, id >> 1, item])),
    { basketColumn: ["shop", "no"] },
  ],
  "a workbook": [
    (all) =>
      workbook({
        Notes: [["none"]],
        Sales: [
          ["Our sales"],
          ["order", null, "item", "note"],
          ...orderLines(all).map(([id, item]) => [id, null, item]),
        ],
      }),
    { sheet: "sales" },
  ],
};
